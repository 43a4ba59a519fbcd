--# no-oracle: it pins luauc's own bits, and a few in a thousand differ from glibc's, as runtime/math/tests checks
-- Every target must give these checksums, at every level. The argument is the number of samples.
local samples = tonumber((...)) or 3000

local seed = 1
local function fraction(): number
	seed = seed * 16807 % 2147483647
	local high = seed
	seed = seed * 16807 % 2147483647
	return (high + seed / 2147483647) / 2147483647
end
local function signed(): number
	return 2 * fraction() - 1
end

local scratch, sum = buffer.create(8), 0
local function add(x: number)
	-- The sign of a NaN that arithmetic makes is the processor's.
	buffer.writef64(scratch, 0, if x == x then x else 12345)
	sum = (sum * 31 + buffer.readu32(scratch, 0) + 7 * buffer.readu32(scratch, 4)) % 4294967291
end
local function addVector(v: vector)
	add(v.x); add(v.y); add(v.z)
end

local draws = {
	signed,
	function() return 20 * signed() end,
	function() return 750 * signed() end,
	function() return math.round(40 * signed()) / 2 end,
	function() return 1 + signed() / 1000 end,
	function() return math.ldexp(signed(), math.floor(60 * signed())) end,
	function() return math.ldexp(signed(), math.floor(1075 * signed())) end,
}
local function check(name: string, action: (number, number) -> ())
	seed, sum = 1, 0
	for i = 0, samples - 1 do
		action(draws[i % #draws + 1](), draws[i // #draws % #draws + 1]())
	end
	print(name, sum)
end

-- Each function is called both by name, which makes it an instruction, and as a value.
local function both(name: string, direct: (number, number) -> number)
	check(name, function(x, y)
		local result, again = direct(x, y), if name == "log" then math[name](x) else math[name](x, y)
		assert(result == again or result ~= result and again ~= again)
		add(result)
	end)
end
both("sin", function(x) return math.sin(x) end)
both("cos", function(x) return math.cos(x) end)
both("tan", function(x) return math.tan(x) end)
both("asin", function(x) return math.asin(x) end)
both("acos", function(x) return math.acos(x) end)
both("atan", function(x) return math.atan(x) end)
both("atan2", function(x, y) return math.atan2(x, y) end)
both("sinh", function(x) return math.sinh(x) end)
both("cosh", function(x) return math.cosh(x) end)
both("tanh", function(x) return math.tanh(x) end)
both("exp", function(x) return math.exp(x) end)
both("log", function(x) return math.log(x) end)
both("log10", function(x) return math.log10(x) end)
both("pow", function(x, y) return x ^ y end)
both("fmod", function(x, y) return math.fmod(x, y) end)
both("sqrt", function(x) return math.sqrt(x) end)
both("round", function(x) return math.round(x) end)
check("bases", function(x, y) add(math.log(x, 2)); add(math.log(x, 10)); add(math.log(x, math.abs(y))) end)
check("operators", function(x, y) add(x % y); add(x // y); add(x * y + x); add(x ^ 2); add(x ^ 3); add(math.abs(x) ^ y) end)
check("parts", function(x, y) add((math.frexp(x))); add(select(2, math.modf(x))); add(math.ldexp(x, y % 90 // 1 - 45)) end)
check("blends", function(x, y) add(math.lerp(x, y, 0.3)); add(math.map(x, 1, y, 2, 9)); add(math.deg(x)); add(math.rad(y)) end)
check("noise", function(x, y) add(math.noise(x % 300, y % 300 - 150, fraction())) end)
check("vectors", function(x, y)
	local a, b = vector.create(x, y, signed()), vector.create(signed(), x, 1e-39 * y)
	addVector(a * b + a); addVector(a / b); addVector(a // b); addVector(vector.cross(a, b))
	addVector(vector.normalize(a)); addVector(vector.lerp(a, b, 0.3))
	add(vector.dot(a, b)); add(vector.magnitude(b)); add(vector.angle(a, b))
end)

-- Constants are folded to what the same operations give at run time. glibc rounds these the other way.
local function hidden(x: number): number
	return tonumber(tostring(x)) :: number
end
local function folded()
	print(13.3 ^ 2.1, 13.6 ^ 3.9, math.pow(14.7, 7.2), 15 ^ 3.5, math.sin(8.85), math.sin(29.2))
	print(13.3 ^ 2.1 == hidden(13.3) ^ 2.1, 15 ^ 3.5 == hidden(15) ^ 3.5, math.sin(8.85) == math.sin(hidden(8.85)))
end
folded()
