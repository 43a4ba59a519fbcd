-- A function is guessed to give a number, and known to give as many results as those that it returns.
local hidden = { tostring, rawset }
local offsets = { 1 }
hidden[2](offsets, 2, vector.create(1, 2, 3))
hidden[2](offsets, 3, setmetatable({}, { __mul = function() return "text" end }))

local function scaled(depth: number, index: number)
	if depth == 0 then
		return offsets[index] * 2
	end
	return scaled(depth - 1, index)
end

local function twice(index)
	local first = scaled(9, index)
	local second = scaled(8, 1)
	return first, second, select("#", scaled(7, index))
end
for index = 1, 3 do
	print(twice(index))
end
print(pcall(twice, 4))

local function pair(depth: number)
	if depth == 0 then
		return 0 / 0 ~= 0 / 0, -0
	end
	return pair(depth - 1)
end
local function triple(depth: number)
	return depth, pair(depth)
end
local function growing(depth: number)
	if depth == 0 then
		return 0
	end
	return depth, growing(depth - 1)
end
local function none(depth: number)
	if depth > 0 then
		return none(depth - 1)
	end
end
print(triple(9))
print(growing(9))
print(select("#", none(9)), select("#", pcall(triple, 9)), select("#", pcall(none, 9)), #{ triple(9) })
