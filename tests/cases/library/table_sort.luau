-- table.sort: programs can see the order of equal elements, and of the comparisons.
local function sorted(t, order)
	local ok, message = pcall(table.sort, t, order)
	print(if ok then table.concat(t, " ") else message)
end
local function generate(count, element)
	local t = {}
	for index = 1, count do t[index] = element(index * 37 % 101) end
	return t
end

sorted({})
sorted({ 3, 1, 2 })
sorted(generate(30, function(n) return (n - 50) / 4 end))
sorted(generate(20, function(n) return ({ 0, -0, 1 / 0, -1 / 0 })[n % 4 + 1] end))
sorted(generate(20, function(n) return if n % 3 == 0 then `same prefix {n}` else string.rep("b", n % 4) .. n end))
sorted(generate(40, math.abs), function(a, b) return a % 5 > b % 5 end)
sorted({ 1, "2", 3 })
sorted(generate(20, function(n) return if n == 74 then {} else n end))
sorted(generate(20, math.abs), function() return true end)
sorted({ 1, 2, 3, 4, 5 }, function(a, b) return a ~= b end)
sorted({ 2, 1 }, function() error("from the order", 0) end)
local growing = { 3, 2, 1, 0 }
sorted(growing, function(a, b) table.insert(growing, 0) return a < b end)
for _, counted in { { 3, 2, 1 }, { 4, 3, 2, 1 } } do
	sorted(counted, function(a, b) counted.last = a return a < b end)
end

local ranked = { __lt = function(a, b) return a.rank < b.rank end }
local objects = generate(15, function(n) return setmetatable({ rank = n }, ranked) end)
table.sort(objects)
print(objects[1].rank, objects[8].rank, objects[15].rank)

-- An order that decides as late as it can drives any quicksort to its worst case.
local items, ranks, decided, candidate, comparisons = {}, {}, 0, nil, 0
for index = 1, 200 do items[index] = index end
table.sort(items, function(a, b)
	comparisons += 1
	if not ranks[a] and not ranks[b] then
		decided += 1
		ranks[if a == candidate then a else b] = decided
	end
	candidate = if not ranks[a] then a elseif not ranks[b] then b else candidate
	return (ranks[a] or math.huge) < (ranks[b] or math.huge)
end)
print(comparisons, table.concat(items, " ", 190))
