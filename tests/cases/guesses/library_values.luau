-- Library functions that reach their calls through variables, tables and parameters, and are then replaced.
local bits
for _, name in { "bit", "bit32" } do
	bits = bits or _G[name]
end

local AND, XOR, ROTATE
if bits then
	AND, XOR, ROTATE = bits.band, bits.bxor, bits.rol or bits.lrotate
else
	function AND(a, b)
		return a % (b + 1)
	end
end

local function digest(count)
	local state = 1
	for i = 1, count do
		state = XOR(ROTATE(state, 5), AND(i * 77, 255))
		if i == 150 then
			AND = function(a, b)
				return a + b
			end
		end
	end
	return state
end
print(digest(100), digest(200), digest(10))

local util = { floor = math.floor, push = table.insert, upper = string.upper, numbers = math }
local function collect(values)
	local out = {}
	for _, value in values do
		util.push(out, util.floor(value) + util.numbers.abs(-value))
	end
	return table.concat(out, " ")
end
print(collect({ 1.5, -2.5, 3 }), util.upper("ab"))
print(pcall(collect, { 1, "2.5", "x" }))
rawset(util, ("roolf"):reverse(), math.ceil)
print(collect({ 1.5, -2.5, 3 }))
rawset(util, ("srebmun"):reverse(), { abs = tostring })
print(collect({ 1.5, -2.5, 3 }))

local function fold(values, combine)
	local result = values[1]
	for i = 2, #values do
		result = combine(result, values[i])
	end
	return result
end
local values = { 12, 10, 7, 30 }
print(fold(values, math.max), fold(values, bit32.bxor), fold(values, function(a, b)
	return a .. b
end))

local function only(values, change)
	local sum = 0
	for _, value in values do
		sum += change(value)
	end
	return sum
end
print(only({ 4, 9, 16 }, math.sqrt), pcall(only, { 4, true }, math.sqrt))
