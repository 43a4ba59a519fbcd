-- A loop that may grow a table has one version.
local function f(a, b)
	for i = 1, #a do b[a[i]] = i end
end
f({ 1 }, { 2 })

--# after: version
--# count 1: loop b
--# count 0: Within
