-- An index that moves by whole steps is guessed to be whole, and index 0 to be in the first node of a hash part.
local function run(data, start: number, step)
	local at, seen = start, {}
	while data[at] and #seen < 5 do
		table.insert(seen, `{at}={data[at]}`)
		if step then
			at += 2
		else
			at -= 1
		end
	end
	return `{table.concat(seen, " ")} to {at}`
end
local data = { "a", "b", "c", "d", [0] = "zero", [0.5] = "half", [2.5] = "more", [2 ^ 40] = "far", [2 ^ 53] = "last" }
data[2 ^ 40 + 2], data[1 / 0], data[-1] = "beyond", "endless", "negative"
for _, start in { 1, 4, 0.5, -0, 2 ^ 40, 2 ^ 53, 1 / 0, 0 / 0 } do
	print(run(data, start, true), run(data, start, false))
end

local function rotate(ring, size)
	local total = 0
	for i = 0, size - 1 do
		ring[i] = (ring[(i + 1) % size] or 100) + 1
		total += ring[i] or 0
	end
	return total
end
local rings: { any } = {
	{ [0] = 1, 2, 3, 4 },
	{ 2, 3, 4 },
	{ [-0] = 1, 2, 3, 4, name = "ring" },
	{ [0] = 1, 2, 3, 4, [data] = true, [print] = true },
	setmetatable({ 2, 3, 4 }, { __index = { [0] = 50 } }),
	setmetatable({ 2, 3, 4 }, { __newindex = function() end }),
	table.freeze({ [0] = 1, 2, 3, 4 }),
}
for _, ring in rings do
	print(pcall(rotate, ring, 4))
	print(pcall(rotate, ring, 4))
	if not table.isfrozen(ring) then
		ring[0] = nil
		print(rotate(ring, 4), rawget(ring, 0))
	end
end

-- Beside a number or a vector, the other operand of `+` is guessed to be the same.
local values: { any } = { 1, vector.one, "2", setmetatable({}, { [("__ADD"):lower()] = function() return "added" end }) }
for _, value in values do
	print(select(2, pcall(function()
		return value + 1
	end)))
	print(select(2, pcall(function()
		return value + vector.one
	end)))
end

-- Two indices that are made from each other, and that start whole or not.
local function descend(heap, parent: number, last: number)
	local child, path = parent * 2, {}
	while child <= last and #path < 60 do
		table.insert(path, `{child}={heap[child]}`)
		heap[parent] = heap[child]
		parent = child
		child += parent
	end
	return #path, path[1], path[#path]
end
for _, start in { "1", "0.25", "-0", "-1", "3e15" } do
	print(descend({ 1, 2, 3, 4, [0.5] = "half" }, tonumber(start), 1e17))
end
