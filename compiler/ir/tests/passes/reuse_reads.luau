-- A read is reused, and so is a stored value, until something may change it.
local function f(t)
	t.y = t.x + t.x
	return t.x + t.y
end
local function across_call(t, g)
	local a = t.x
	g()
	return a + t.x
end
local function across_store(t, other)
	local a = t.x
	other.x = 1
	return a + t.x
end
return f, across_call, across_store

--# after: phis
--# count 4: GetField
--# after: reuse
--# count 1: GetField
--# after: reuse across_call
--# count 2: GetField
--# check: GetField "x"
--# check: Call
--# check: GetField "x"
--# after: reuse across_store
--# check: GetField "x"
--# check: SetField "x"
--# check: GetField "x"
