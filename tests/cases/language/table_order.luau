-- The order of keys is not promised, but for strings and numbers it is the official one in the common cases.
local function show(t)
	local keys = {}
	for key in t do
		table.insert(keys, tostring(key))
	end
	print(table.concat(keys, " "))
end

show({ name = 1, size = 2, colour = 3, weight = 4, x = 5 })
show({ "first", "second", left = 1, right = 2 })
local filled = {}
filled.alpha, filled.beta = 1, 2
filled.gamma = 3
show(filled)

local words, sparse = {}, {}
for i = 1, 40 do
	words[string.rep("k", i % 3 * 20) .. i] = true
	sparse[i * 37 % 101] = true
end
show(sparse)
for i = 1, 100, 3 do
	if sparse[i] then
		sparse[i] = nil
	end
	sparse[i + 0.5] = true
end
show(sparse)
local lengths = {}
for word in words do
	table.insert(lengths, string.match(word, "%d+"))
end
print(table.concat(lengths, " "))
