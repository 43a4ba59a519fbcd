-- The rows of a grid are read before a loop that stores to elements, unless it stores to the grid itself.
local function f(sum, grid, y: number)
	for x = 1, 8 do sum[y][x] = grid[y][x] + grid[y + 1][x] end
end
local function shuffle(grid, y: number)
	for x = 1, 8 do grid[x] = grid[y][x] end
end
f({ { 0 } }, { { 1 }, { 2 } }, 1)
shuffle({ { {} } }, 1)

--# after: hoist
--# check: table = GetIndex
--# check: TakesStores
--# check: IsSame
--# check: loop b
--# not: table = GetIndex
--# check: SetIndex
--# after: version
--# check: SetLanes
--# after: hoist shuffle
--# check: loop b
--# check: table = GetIndex
