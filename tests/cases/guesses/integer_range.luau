-- Counters and indices that look like integers until they pass 2^31, 2^32 or 2^53, or gain a fraction.
local function countFrom(start: number, step: number)
	local n = start
	for _ = 1, 100 do n += step end
	return n
end
for _, edge in { 2 ^ 31, 2 ^ 32, 2 ^ 53, 2 ^ 63 } do
	print(countFrom(edge - 50, 1), countFrom(-edge + 50, -1), countFrom(edge - 50, 3))
end

local function literals()
	local small, large, doubled, factorial, a, b = 2147483600, 9007199254740900, 1, 1, 0, 1
	for i = 1, 100 do
		small += 1
		large += 1
		doubled += doubled
		factorial *= i
		a, b = b, a + b
	end
	return small, large, doubled, factorial, a
end
print(literals())

local function hashes()
	local exact, rounded, wrapped = 1, 1, 1
	for i = 1, 200 do
		exact = (exact * 16807 + i) % 2147483647
		rounded = (rounded * 1103515245 + 12345) % 2147483648
		wrapped = bit32.band(bit32.bxor(wrapped, i) * 4294967291, 0xFFFFFFFF)
	end
	return exact, rounded, wrapped
end
print(hashes())

local function span(from: number, to: number, step: number)
	local turns, last, squares = 0, nil, 0
	for i = from, to, step do
		turns, last, squares = turns + 1, i, squares + i * i
		if turns == 50 then break end
	end
	print(turns, last, squares)
end
span(1, 10, 1)
span(2 ^ 31 - 3, 2 ^ 31 + 3, 1)
span(-2 ^ 31 + 3, -2 ^ 31 - 3, -1)
span(1, 2 ^ 31 - 1, 2 ^ 30)
span(2 ^ 53 - 2, 2 ^ 53 + 10, 1)
span(1, 4.5, 1)
span(0.5, 4, 1)
span(1, math.huge, 2 ^ 62)

local function collatz(n: number)
	local steps, peak = 0, n
	while n > 1 and steps < 400 do
		n = if n % 2 == 0 then n // 2 else 3 * n + 1
		steps, peak = steps + 1, math.max(peak, n)
	end
	return steps, peak
end
print(collatz(27))
print(collatz(159487))
print(collatz(2 ^ 52 - 1))
print(collatz(7.5))

local function probe(items: { number }, index: number, stride: number)
	local found = 0
	for _ = 1, 16 do
		found += items[index] or 0
		index += stride
	end
	return found
end
local items = { 1, 2, 4, 8, [0] = 16, [-1] = 32, [1.5] = 64, [2 ^ 32 + 1] = 128 }
print(probe(items, 1, 1), probe(items, 4, -1), probe(items, 1, 0.5), probe(items, 1, 2 ^ 32), probe(items, 2, 2 ^ 32))
print(math.abs(countFrom(-2 ^ 31 + 100, -1)), countFrom(-2 ^ 31, 0) // -1, countFrom(-2 ^ 31, 0) % -1)
