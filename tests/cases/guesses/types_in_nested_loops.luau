-- A variable changes type in an inner loop; the loops around it go on with every other local intact.
local Boxed = {}
function Boxed.__add(a, b) return setmetatable({ n = a.n + b }, Boxed) end
function Boxed.__tostring(a) return `Boxed({a.n})` end

local function accumulate(switchAt: number, replace: (number) -> any)
	local total, steps, fraction, last = 0, 0, 0.5, ""
	for i = 1, 6 do
		local before = steps
		for j = 1, 6 do
			local k = 0
			while k < 6 do
				k += 1
				steps += 1
				if steps == switchAt then
					total = replace(total)
					last = `{i},{j},{k}`
				end
				total = total + k
				fraction += 0.25
			end
		end
		assert(steps - before == 36)
	end
	return total, steps, fraction, last
end
for _, at in { 0, 1, 6, 7, 100, 216 } do
	print(accumulate(at, function(n) return n + 0.5 end))
	print(accumulate(at, tostring))
	print(accumulate(at, function(n) return setmetatable({ n = n }, Boxed) end))
	print(pcall(accumulate, at, function() return nil end))
end

local function sumGrid(grid: { { number } }): (number, number)
	local sum, cells = 0, 0
	for _, row in ipairs(grid) do
		for column = 1, #row do
			cells += 1
			sum += row[column] * column
		end
	end
	return sum, cells
end
local grid: any = {}
for y = 1, 12 do grid[y] = table.create(12, y) end
print(sumGrid(grid))
grid[5][7] = "3"
grid[6] = setmetatable({}, { __len = function() return 4 end, __index = function(_, i) return i / 2 end })
grid[7] = ""
print(sumGrid(grid))
grid[9][2] = false
print(pcall(sumGrid, grid))

local function rotate(turns)
	local a, b, c = 1, "2", vector.one
	for _ = 1, turns do
		a, b, c = b, c, a * 2
	end
	return a, b, c
end
print(rotate(1))
print(rotate(20))

local function scale(x: number, factor: number): number return x * factor end
local results = {}
for i = 1, 200 do
	local value = scale(if i % 67 == 0 then vector.create(i, 0, 1) :: any else i, 2)
	if type(value) ~= "number" or i == 200 then table.insert(results, tostring(value)) end
end
print(table.concat(results, " | "))
