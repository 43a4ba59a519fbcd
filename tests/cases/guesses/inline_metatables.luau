-- getmetatable, next with one argument and the metamethods of arithmetic, as metatables come, change and go.
local Plain, Hidden = {}, { __metatable = "hidden" }
local values = { {}, setmetatable({}, Plain), setmetatable({}, Hidden), "text", 5, newproxy(true) }
local function kinds()
	local out = {}
	for index, value in values do
		local metatable = getmetatable(value)
		out[index] = if metatable == Plain then "plain" else type(metatable)
	end
	return table.concat(out, " ")
end
print(kinds())
Plain.__metatable, Hidden.__metatable = false, nil
print(kinds())
table.clear(Plain)
print(kinds())

-- The list of classes moves as it grows.
local matches = 0
for i = 1, 3000 do
	local own = { index = i }
	values[1] = setmetatable({ values[1] }, own)
	matches += if getmetatable(values[1]) == own and getmetatable(values[2]) == Plain then 1 else 0
end
print(matches)

local Money = {}
function Money.__add(a, b)
	return a.cents + b.cents
end
local function total(a, count)
	local sum = 0
	for _ = 1, count do
		sum += a + a
	end
	return sum
end
local coin = setmetatable({ cents = 5 }, Money)
print(total(coin, 10))
for i = 1, 200 do
	Money[i * 1000] = i
end
print(total(coin, 10))
setmetatable(coin, nil)
print(pcall(total, coin, 10))

local function first(record)
	local key, value, more = next(record)
	return next(record) == nil, key, value, more
end
local emptied, map = { a = 1 }, { [0.5] = vector.one }
emptied.a = nil
for _, record in { {}, { 7 }, { nil, 8 }, { a = false }, emptied, map, { at = vector.one }, setmetatable({}, Plain) } do
	print(first(record))
end
print(pcall(first, "text"))

for _, x in { 0, 2.5, -7, 1 / 0 } do
	print(math.map(x, 0, 10, 3, -3), math.map(x, x, x, 0, 0), math.map(0, 0, -1, -0, x))
	print(math.fmod(x, 7), math.fmod(-x * 4, 2), math.fmod(x, -2), math.modf(x))
	print(x ^ 0, (x + 3) ^ 33, (x + 3) ^ 35, (x + 10) ^ 22, (x + 1) ^ 255, math.ldexp(x, 3), math.frexp(x))
end
