-- The loop that fills a new table has one version, and a later one that stores to it has two.
local function f(rows, count)
	for row = 1, count do
		local copy = {}
		for i = 1, count do copy[i] = 0 end
		for i = 2, count do copy[i] = i % 3 end
		rows[row] = copy
	end
end
f({}, 1)

--# after: version
--# count 1: SetWithin
