--!strict
-- Fibonacci, Takeuchi and Ackermann: the cost of calls.
local function fibonacci(n: number): number
	return if n < 2 then n else fibonacci(n - 1) + fibonacci(n - 2)
end

local function takeuchi(x: number, y: number, z: number): number
	if y >= x then
		return z
	end
	return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y))
end

local function ackermann(m: number, n: number): number
	if m == 0 then
		return n + 1
	elseif n == 0 then
		return ackermann(m - 1, 1)
	end
	return ackermann(m - 1, ackermann(m, n - 1))
end

print(fibonacci(35), takeuchi(27, 18, 9), ackermann(3, 9))
