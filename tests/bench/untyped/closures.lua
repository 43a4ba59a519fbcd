-- Lazy pipelines and composed functions: making closures, calling unknown ones, and shared upvalues.
local function range(last)
	local current = 0
	return function()
		if current < last then
			current = current + 1
			return current
		end
		return nil
	end
end

local function map(source, transform)
	return function()
		local value = source()
		return value and transform(value)
	end
end

local function filter(source, keep)
	return function()
		local value = source()
		while value and not keep(value) do
			value = source()
		end
		return value
	end
end

local function fold(source, total, combine)
	for value in source do
		total = combine(total, value)
	end
	return total
end

local function compose(f, g)
	return function(x)
		return g(f(x))
	end
end

local function adder(amount)
	return function(x)
		return x + amount
	end
end

local ROUNDS = 150000
local checksum = 0
for round = 1, ROUNDS do
	local divisor = round % 5 + 2
	local shifted = map(range(30), compose(adder(round), adder(divisor)))
	local kept = filter(shifted, function(x)
		return x % divisor ~= 0
	end)
	checksum = fold(kept, checksum, function(total, x)
		return (total * 3 + x) % 1000003
	end)
end
print(checksum)
