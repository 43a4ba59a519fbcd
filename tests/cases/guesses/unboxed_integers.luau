-- Operands of the integer library, and what is compared with its results, are guessed to be integers.
local function mix(a, b)
	return integer.bxor(integer.mul(a, 0x9E3779B97F4A7C15i), integer.rshift(b, 7i), integer.bnot(b))
end
print(mix(1i, -1i), mix(integer.minsigned, integer.maxsigned))
print(pcall(mix, 1, 2i))
print(pcall(mix, 1i, newproxy()))

local function shifts(value, distance)
	return integer.lshift(value, distance), integer.rshift(value, distance), integer.arshift(value, distance)
end
for _, distance in { 0i, 1i, 63i, 64i, 65i, -1i, -63i, -64i, integer.minsigned, integer.maxsigned } do
	print(shifts(-0x1234i, distance))
end

local function order(a, b)
	return integer.lt(a, b), integer.le(a, b), integer.gt(a, b), integer.uge(a, b), integer.ult(a, b)
end
print(order(-1i, 1i))
print(order(2i, 2i))

local function make(number)
	return integer.create(number)
end
for _, number in { 3, -0, 0.5, 2 ^ 63, -2 ^ 63, 0 / 0, 1e300, "12" } do
	print(make(number))
end

local function isNext(a, b)
	return integer.add(a, 1i) == b
end
for _, other in { 2i, 3i, 2, "2", coroutine.running() } do
	print(isNext(1i, other))
end

local function sum(values)
	local total = 0i
	for _, value in values do
		total = integer.add(total, if type(value) == "number" then integer.create(value) or -100i else value)
	end
	return total, integer.tonumber(total)
end
print(sum({ 1i, 2, 0.5, 4i }))
