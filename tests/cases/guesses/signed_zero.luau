-- Integer-looking arithmetic that passes through -0, an infinity or NaN on one turn of a loop.
local function show(x: number): string
	return if x ~= x then "nan" else tostring(x)
end
local function row(name: string, compute: (number) -> number)
	local parts = {}
	for i = -3, 3 do table.insert(parts, show(compute(i))) end
	print(name, table.concat(parts, " "))
end
row("negate", function(i) return -i end)
row("times zero", function(i) return i * 0 end)
row("times minus one", function(i) return i * -1 end)
row("plus zero", function(i) return -i + 0 end)
row("minus zero", function(i) return -i - 0 end)
row("from zero", function(i) return 0 - i end)
row("zero over", function(i) return 0 // i end)
row("over itself", function(i) return i // i end)
row("remainder", function(i) return i % -3 end)
row("remainder by", function(i) return 6 % i end)
row("fmod", function(i) return math.fmod(i, 3) end)
row("ceil", function(i) return math.ceil(i / 4) end)
row("floor", function(i) return math.floor(-i) end)
row("round", function(i) return math.round(i / 8) end)
row("abs", function(i) return math.abs(-i) end)

local function inline()
	local negative, product, quotients = 0, 1, 0
	for i = -20, 20 do
		for j = -2, 2 do
			if 1 / (i * j) == -math.huge then negative += 1 end
			if j ~= 0 and 1 / (i // j) == -math.huge then quotients += 1 end
		end
		product *= i % 7 - 3
	end
	return negative, product, quotients
end
print(inline())

local function flip(turns: number)
	local zero = 0
	for _ = 1, turns do zero = -zero end
	return zero
end
print(flip(100), flip(101), flip(101) == 0, flip(101) .. "")

local function store()
	local values, byKey = {}, {}
	for i = -2, 2 do
		values[i + 3] = i * 0
		byKey[i * 0] = (byKey[i * 0] or 0) + 1
	end
	return table.concat(values, " "), byKey[0]
end
print(store())

local function extremes(values: { number })
	local low, notAbove = math.huge, 0
	for _, value in values do
		if value < low then low = value end
		if not (value > 2) then notAbove += 1 end
	end
	return low, notAbove
end
print(extremes({ 3, 0 / 0, flip(1), 0, 5 }))
