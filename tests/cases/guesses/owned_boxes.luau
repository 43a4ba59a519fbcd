-- A vector or an integer that is stored in a table may be written over in its box. No copy of it may see that.
local function move(body: { position: vector, ticks: integer })
	body.position += vector.one
	body.ticks = integer.add(body.ticks, 1i)
end

local function shift(list: { vector }, from: number?)
	for i = from or 1, #list do
		list[i] = list[i] * 2
	end
end

local function newBody()
	local body = { position = vector.create(1, 2, 3), ticks = 0i }
	move(body)
	move(body)
	return body
end

local function newList()
	local list = {}
	for i = 1, 4 do
		list[i] = vector.create(i, 0, 0)
	end
	shift(list)
	shift(list)
	return list
end

local saved
local function save(value)
	saved = value
end

-- Each gives a copy of the field, or something that holds one.
local fieldReaders: { (any) -> any } = {
	function(body)
		return body.position
	end,
	function(body)
		return body[("POSITION"):lower()]
	end,
	function(body)
		return rawget(body, "position")
	end,
	function(body)
		return { position = body.position }
	end,
	function(body)
		save(body.position)
		return saved
	end,
	function(body)
		local held = body.position
		move(body)
		return held
	end,
	function(body)
		for name, value in body do
			if name == "position" then
				return value
			end
		end
	end,
	function(body)
		return (setmetatable({}, { __index = body }) :: any).position
	end,
	function(body)
		local held = body.position
		return function()
			return held
		end
	end,
	function(body)
		return next({ [body.position] = true })
	end,
	function(body)
		return body.ticks
	end,
	table.clone,
}
for index, read in fieldReaders do
	local body = newBody()
	local copy = read(body)
	for _ = 1, 3 do
		move(body)
	end
	print(index, if type(copy) == "table" then copy.position elseif type(copy) == "function" then copy() else copy, body.position)
end

local listReaders: { (any) -> any } = {
	function(list)
		return list[2]
	end,
	function(list)
		return (table.unpack(list, 2))
	end,
	function(list)
		return select(2, next(list, 1))
	end,
	function(list)
		for i, value in ipairs(list) do
			if i == 2 then
				return value
			end
		end
	end,
	function(list)
		local last
		for _, value in list do
			last = value
			shift(list, 4)
		end
		return last
	end,
	function(list)
		return table.clone(list)[2]
	end,
	function(list)
		return table.move(list, 1, 3, 1, {})[2]
	end,
	function(list)
		table.move(list, 1, 2, 3)
		shift(list, 3)
		return list[2]
	end,
	function(list)
		list[1] = list[2]
		shift(list, 2)
		return list[1]
	end,
	function(list)
		local last = table.remove(list)
		table.insert(list, last)
		return last
	end,
	function(list)
		local first = table.remove(list, 1)
		table.insert(list, 1, first)
		return first
	end,
	function(list)
		local seen
		table.sort(list, function(a, b)
			seen = if a.x == 8 then a elseif b.x == 8 then b else seen
			return a.x > b.x
		end)
		return seen
	end,
	function(list)
		-- The array gives its last element to the hash part, and takes it back.
		list[1], list[2], list[3] = nil, nil, nil
		list[100] = true
		local last = list[4]
		list[1], list[2], list[3], list[100] = vector.one, vector.one, vector.one, nil
		return last
	end,
}
for index, read in listReaders do
	local list = newList()
	local copy = read(list)
	shift(list)
	shift(list)
	print(index, copy, list[1], list[4])
end

-- The place changes its form in the middle of a loop.
local body: any = newBody()
local log = {}
for round = 1, 8 do
	if round == 2 then
		body.position = 5
	elseif round == 3 then
		body.position = vector.zero
	elseif round == 5 then
		body[log] = true
	elseif round == 7 then
		table.freeze(body)
	end
	log[round] = `{pcall(move, body)} {body.position} {body.ticks}`
end
print(table.concat(log, "; "), vector.zero)

-- A guess fails between the read and its use.
local function swap(a: { position: vector }, b: { position: vector }, scale: { value: number })
	local first = a.position
	local factor = scale.value + 0
	a.position = b.position * factor
	b.position = first * factor
	return first
end
local a, b = newBody(), newBody()
move(b)
for _, factor in { 1, 2, "3" :: any, 1, "2" } do
	local first = swap(a, b, { value = factor })
	move(a)
	print(first, a.position, b.position)
end

-- Keys that are looked up need no box of their own.
local cells, counts, found = {}, {}, 0
for i = 1, 20 do
	cells[vector.create(i % 5, 0, 1)] = i
	counts[integer.create(i % 3)] = i
end
for i = 1, 20 do
	found += (cells[vector.create(i % 7, -0, 1)] or 100) + (counts[integer.create(i % 4)] or 1000)
end
print(found)
