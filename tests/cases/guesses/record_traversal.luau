-- Traversals of records: with absent fields, boxes, an array part, changes on the way, and very many shapes.
local function show(record, visit)
	local parts = {}
	for key, value in record do
		table.insert(parts, `{key}={value}`)
		if visit then
			visit(key)
		end
	end
	return table.concat(parts, " ")
end

local function make()
	return { name = "a", size = 2, place = vector.create(1, 2, 3), hidden = false, owner = nil, rank = 5 }
end

local record = make()
print(show(record), show(record), show({}), show({ 10, 20, nil, 40, first = 1, last = 2 }))
record.size, record.rank = nil, nil
print(show(record))

record = make()
print(show(record, function(key)
	record[key] = nil
end), next(record))

record = make()
print(show(record, function()
	record.rank, record.name = nil, "b"
end))

record = make()
print(show(record, function()
	table.clear(record)
end))

-- A vector that a traversal has given out keeps its value when the field is updated.
local body, kept = { velocity = vector.one, mass = 1 }, {}
for step = 1, 4 do
	body.velocity += vector.one
	for key, value in body do
		if key == "velocity" then
			kept[step] = value
		end
	end
end
print(show(kept))

-- More shapes than the cache of orders has room for, in traversals within traversals.
local names = { a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, i = 9, j = 10 }
local records = {}
for mask = 1, 700 do
	local each = {}
	for name, bit in names do
		if bit32.btest(mask, 2 ^ (bit - 1)) then
			each[name] = bit
		end
	end
	records[mask] = each
end
local hash = 0
for index, outer in records do
	for _, first in outer do
		for key, second in records[(index * first) % #records + 1] do
			hash = (hash * 31 + first * second + key:byte()) % 1000003
		end
	end
end
print(hash)
