--!strict
-- The largest singular value of an implicit matrix: a small function called from a loop over arrays.
local function entry(i: number, j: number): number
	local diagonal = i + j - 2
	return 1 / (diagonal * (diagonal + 1) / 2 + i)
end

local function multiply(input: { number }, output: { number }, size: number)
	for i = 1, size do
		local sum = 0
		for j = 1, size do
			sum += entry(i, j) * input[j]
		end
		output[i] = sum
	end
end

local function multiplyTransposed(input: { number }, output: { number }, size: number)
	for i = 1, size do
		local sum = 0
		for j = 1, size do
			sum += entry(j, i) * input[j]
		end
		output[i] = sum
	end
end

local function norm(size: number): number
	local u, v, scratch = table.create(size, 1), table.create(size, 0), table.create(size, 0)
	for _ = 1, 10 do
		multiply(u, scratch, size)
		multiplyTransposed(scratch, v, size)
		multiply(v, scratch, size)
		multiplyTransposed(scratch, u, size)
	end
	local uv, vv = 0, 0
	for i = 1, size do
		uv += u[i] * v[i]
		vv += v[i] * v[i]
	end
	return math.sqrt(uv / vv)
end

local SIZE = 2000
print(string.format("%.12f", norm(SIZE)))
