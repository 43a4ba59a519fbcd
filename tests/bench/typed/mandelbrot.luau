--!strict
-- Escape times over the Mandelbrot set: floating-point arithmetic on locals.
local function escapeTime(cx: number, cy: number, limit: number): number
	local x, y = 0, 0
	for step = 1, limit do
		local xx, yy = x * x, y * y
		if xx + yy > 4 then
			return step
		end
		x, y = xx - yy + cx, 2 * x * y + cy
	end
	return 0
end

local function survey(size: number): (number, number)
	local inside, steps = 0, 0
	for row = 0, size - 1 do
		for column = 0, size - 1 do
			local time = escapeTime(3 * column / size - 2, 3 * row / size - 1.5, 100)
			steps += time
			if time == 0 then
				inside += 1
			end
		end
	end
	return inside, steps
end

local SIZE = 2000
print(survey(SIZE))
