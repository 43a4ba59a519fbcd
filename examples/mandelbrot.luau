--!strict
-- Draws the Mandelbrot set. Typed arithmetic like this compiles to plain floating-point instructions.
local WIDTH, HEIGHT = 72, 25
local SHADES = " .:-=+*#%"
local LIMIT = 200

-- How many steps the point takes to leave the circle of radius 2, or nil if it stays.
local function escapeTime(cx: number, cy: number): number?
	local x, y = 0, 0
	for step = 1, LIMIT do
		x, y = x * x - y * y + cx, 2 * x * y + cy
		if x * x + y * y > 4 then
			return step
		end
	end
	return nil
end

local function shade(steps: number?): string
	if not steps then
		return "@"
	end
	local index = math.min(steps // 3 + 1, #SHADES)
	return SHADES:sub(index, index)
end

for row = 0, HEIGHT - 1 do
	local line = table.create(WIDTH, "")
	for column = 0, WIDTH - 1 do
		line[column + 1] = shade(escapeTime(2.8 * column / (WIDTH - 1) - 2.1, 2.3 * row / (HEIGHT - 1) - 1.15))
	end
	print(table.concat(line))
end
