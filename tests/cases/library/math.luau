-- The math library. Results from the C library are shown to 12 digits, since the last bit may depend on the processor.
local function shown(ok, ...)
	local parts = { ... }
	for index, part in parts do
		parts[index] = if type(part) == "number" and part == part then string.format("%.12g", part) else tostring(part)
	end
	return table.concat(parts, ",")
end
local function grid(names, cases)
	for _, name in string.split(names, " ") do
		local row = {}
		for index, case in cases do row[index] = shown(pcall(math[name], unpack(case))) end
		print(name, table.concat(row, " "))
	end
end

local nan, inf = 0 / 0, 1 / 0
grid(
	"abs acos asin atan ceil cos cosh deg exp floor frexp isfinite isinf isnan log log10 modf rad round sign sin sinh sqrt tan tanh",
	{ { 0 }, { -0 }, { 0.5 }, { -0.25 }, { -2.5 }, { "3" }, { 100 }, { 0.49999999999999994 }, { inf }, { -inf }, { nan } }
)
grid("atan2 fmod log max min pow", { { 8, 2 }, { 1000, 10 }, { -7, 3 }, { 7.5, -2 }, { 0, 0 }, { 1, inf }, { nan, 1 }, { 1, nan } })
grid("ldexp", { { 1, 10 }, { 3, -1075 }, { 1, 1024 }, { -0, 5 }, { 1, 2.9 } })
grid("clamp lerp max min", { { 5, 1, 3 }, { -5, 1, 3 }, { nan, 1, 3 }, { 1, 3, 2 }, { inf, 0.1, 1 }, { 0, 10, 0.25 } })
grid("map", { { 5, 0, 10, 100, 200 }, { -1, 1, 0, 0, 4 }, { 1, 2, 2, 0, 1 } })
grid("noise", { { 0.5 }, { 1, 2, 3 }, { 0.3, -7.7 }, { 12.25, 300.5, -0.125 }, { 0.5, nil, 0.5 }, { 0.5, "x" } })
print(math.pi, math.tau, math.e, math.phi, math.sqrt2, math.huge, math.nan)

for _, seed in { 0, 42, -1, 7.9 } do
	math.randomseed(seed)
	print(math.random(), math.random(10), math.random(-5, 5), math.random(2 ^ 31 - 1), math.random(-2 ^ 31, 2 ^ 31 - 2))
end
grid("random", { { 0 }, { 2, 1 }, { 3, 3 }, { 1, 2, 3 }, { -2 ^ 31, 2 ^ 31 - 1 } })
