-- A library function becomes instructions wherever it alone flows.
local util = { round = math.floor, bits = bit32 }
local function f(x) return util.bits.band(util.round(x), 255) end

local function either(apply, x) return (apply(x)) end
for i = 1, 2 do
	print(pcall(f, i / 3), pcall(either, math.abs, i), pcall(either, math.ceil, i))
end

--# after: build
--# count 0: Call
--# after: build either
--# count 1: Call
