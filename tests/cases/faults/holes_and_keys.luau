-- An insertion whose new last element moves the others out of the array.
local holey = { 1, nil, nil, nil, nil, nil, 7, 8 }
table.insert(holey, 2, "new")
print(unpack(holey, 1, 10))

-- `next` goes on from a removed key, given an equal one that is another object.
local makers = {
	function(i) return vector.create(i, 0, 0) end,
	integer.create,
	function(i) return string.rep("k", 50) .. i end,
}
for _, make in makers do
	local set, sum = {}, 0
	for i = 1, 20 do
		set[make(i)] = i
	end
	local key, value = next(set)
	while key ~= nil do
		set[key], sum = nil, sum + value
		key, value = next(set, make(value))
	end
	print(sum, pcall(next, set, make(21)))
end

-- A message quotes only the start of a long key.
local _, message = pcall(function() return vector.zero[string.rep("x", 1000)] end)
print(#string.match(message, "attempt.*"))
