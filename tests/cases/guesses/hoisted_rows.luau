-- A loop reads its rows before it starts. Here its stores replace them: directly, or in a table that they are inherited from.
local function gather(target, grid, y, source)
	local total = 0
	for x = 1, 4 do
		total += grid[y][1]
		target[x] = source[x]
	end
	return total
end
local function fill(grid, y, value)
	for x = 1, 3 do grid[y][x] = value end
end

local function rows(first)
	return { { first }, { first + 1 }, { first + 2 }, { first + 3 } }
end
local hide = table.unpack({ function(...) return ... end, print })
print(gather({}, rows(1), 2, rows(100)))
local same = rows(1)
print(gather(same, hide(same), 2, rows(100)))
local parent = rows(1)
print(gather(parent, setmetatable({}, { __index = parent }), 2, rows(100)))
local root = rows(1)
print(gather(root, setmetatable({}, { __index = setmetatable({}, { __index = root }) }), 1, rows(100)))
print(pcall(gather, table.freeze(rows(1)), rows(1), 2, rows(100)))
print(pcall(gather, {}, rows(1), 9, rows(100)))

-- A grid that is its own row.
local looped, other = {}, {}
looped[2] = looped
fill(looped, 2, other)
print(looped[1] == other, looped[2] == other, looped[3], other[3] == other)
