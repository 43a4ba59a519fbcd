--!strict
-- Dense matrix products: reads and writes of nested arrays.
type Matrix = { { number } }

local function generate(size: number, seed: number): Matrix
	local matrix = table.create(size)
	for i = 1, size do
		local row = table.create(size, 0)
		for j = 1, size do
			row[j] = ((i * seed + j * 7) % 23 - 11) / 16
		end
		matrix[i] = row
	end
	return matrix
end

local function multiply(a: Matrix, b: Matrix): Matrix
	local size = #a
	local product = table.create(size)
	for i = 1, size do
		local left, row = a[i], table.create(size, 0)
		for k = 1, size do
			local factor, right = left[k], b[k]
			for j = 1, size do
				row[j] += factor * right[j]
			end
		end
		product[i] = row
	end
	return product
end

local ROUNDS = 5
local checksum = 0
for round = 1, ROUNDS do
	for i, row in multiply(generate(300, round), generate(300, round + 3)) do
		checksum += row[i] + row[1] * i
	end
end
print(string.format("%.6f", checksum))
