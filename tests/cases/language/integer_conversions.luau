-- Processors disagree on numbers that do not fit an integer. Every target must give the answers of x86-64.
local nan = math.huge - math.huge
local numbers = { -0.5, 1.9, -1.9, 255.5, 2 ^ 31 - 1, 2 ^ 31, -2 ^ 31 - 1, 2 ^ 32 + 2, -2 ^ 32 - 2, 2 ^ 53 + 2 }
for _, number in { 2 ^ 63, -2 ^ 63, 2 ^ 64 + 4096, 1e300, math.huge, -math.huge, nan } do
	table.insert(numbers, number)
end

local bytes = buffer.create(16)
local list = { "a", "b", "c" }
local uses = {
	{ "band", function(x: number) return bit32.band(x, 0xffffffff) end },
	{ "lshift", function(x: number) return bit32.lshift(1, x) end },
	{ "arshift", function(x: number) return bit32.arshift(x, 1) end },
	{ "lrotate", function(x: number) return bit32.lrotate(5, x) end },
	{ "writeu8", function(x: number) buffer.writeu8(bytes, 0, x) return buffer.readu8(bytes, 0) end },
	{ "writei32", function(x: number) buffer.writei32(bytes, 0, x) return buffer.readi32(bytes, 0) end },
	{ "offset", function(x: number) return buffer.readu8(bytes, x) and 1 end },
	{ "index", function(x: number) return list[x] end },
	{ "select", function(x: number) return (select(x, "a", "b", "c")) end },
	{ "byte", function(x: number) return (string.byte("abc", x)) end },
	{ "sub", function(x: number) return string.sub("abc", x) end },
	{ "char", function(x: number) return string.byte(string.char(x)) end },
	{ "format", function(x: number) return string.format("%d", x) end },
	{ "pack", function(x: number) return (string.unpack("<i8", string.pack("<i8", x))) end },
	{ "ldexp", function(x: number) return math.ldexp(1, x) end },
	{ "floor", function(x: number) return math.floor(x) end },
	{ "round", function(x: number) return math.round(x) end },
	{ "modulo", function(x: number) return x % 7 end },
	{ "divide", function(x: number) return x // 2 end },
}

for _, use in uses do
	local results = {}
	for index, number in numbers do
		local succeeded, result = pcall(use[2], number)
		results[index] = if not succeeded then "error" elseif result ~= result then "NaN" else tostring(result)
	end
	print(use[1], table.concat(results, " "))
end
