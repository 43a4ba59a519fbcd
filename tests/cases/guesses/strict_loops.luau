-- A tight loop is guessed to stay within its arrays, and to meet records of one shape.
local function show(list, first, last)
	local parts = {}
	for index = first, last do
		table.insert(parts, tostring(rawget(list, index)))
	end
	return table.concat(parts, " ")
end

local function scale(to: { number }, from: { number }, offset: number, count: number)
	for i = 1, count do
		to[i] = from[offset + i] * 2
	end
	return show(to, 1, count)
end

local source = { 1, 2, 3, 4, 0 / 0, [0] = 9, [1.5] = 7 }
print(scale({ 0, 0, 0, 0 }, source, 0, 4))
print(scale({ 0, 0 }, source, 0, 4))
print(scale({ 0, 0, 0 }, source, -1, 3))
print(scale({ 0 }, source, 0.5, 1))
print(scale({ 0, 0, 0 }, setmetatable({ 1, nil, 3 }, { __index = { 5, 6 } }), 0, 3))
print(scale({ 0, 0 }, { "4", 5 } :: any, 0, 2))
print(pcall(scale, { 0, 0, 0, 0 }, source, 3, 4))
print(pcall(scale, table.freeze({ 0, 0 }), source, 0, 2))
print(pcall(scale, { 0 }, source, 2 ^ 40, 1))
print(scale(setmetatable({ 0, nil, 0 }, { __newindex = function(_, key) print("new", key) end }), source, 0, 3))
print(scale(source, source, 1, 3))

local function column(grid, stride: number, rows: number)
	local sum = 0
	for row = rows, 1, -1 do
		sum += grid[row * stride] or 100
	end
	return sum
end
local grid = { 1, 2, 3, 4, 5, 6, [-1] = 50 }
print(column(grid, 2, 3), column(grid, 2, 4), column(grid, 0, 2), column(grid, -1, 2), column(grid, 1.5, 2))

local function fill(list, value)
	for i = 1, #list do
		list[i] = value
	end
end
local old = table.create(8, false)
for round = 1, 3 do
	collectgarbage()
	fill(old, { round })
	for _ = 1, 200 do
		table.create(4, round)
	end
	print(old[1][1], old[8][1])
end

local function particle(position, speed)
	return { position = position, speed = speed }
end
local steps = 0
local function advance(particles)
	for _, each in ipairs(particles) do
		each.position += each.speed
		steps += 1
	end
	local positions = {}
	for _, each in particles do
		table.insert(positions, each.position)
	end
	return table.concat(positions, " "), steps
end

local reordered = {}
for _, name in { "speed", "position" } do
	reordered[name] = #name
end
local extended, hashed = particle(1, 1), particle(2, 2)
rawset(extended, "mass", 5)
rawset(hashed, true, 5)
local heir = setmetatable(particle(3, nil), { __index = { speed = 30 } })
for _, odd in { particle(4, 4), reordered, extended, hashed, heir, table.freeze(particle(5, 5)), particle(6, "6") } do
	print(pcall(advance, { particle(0, 1), odd, particle(0, 2) }))
end
