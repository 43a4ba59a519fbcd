-- `tonumber` rounds hexadecimal text to the nearest number, also where that is subnormal or infinite.
local state = 1
local function pick(list)
	state = state * 48271 % 2147483647
	return list[state % #list + 1]
end

for _, text in string.split("0x 0x. 0x.8 -0X1.P+1 0x1p 0x1p+ 0x1p+-1 0x-1 +-0x1 0x1.2.3 0x1g -0x0 0x0p99999999999999999999 \z
	0x1p99999999999999999999 0x1p-99999999999999999999 nan() -NaN(a_1) nan(- nan(-)", " ") do
	print(text, tonumber(text))
end

local digits = { "", "0", "1", "8", "f", "000000", "fffffff", "800000", "0000001", "7ffffff", "1000000000000" }
local powers = { 0, -3, 960, 1000, 1020, 1023, -1022, -1040, -1074, -1075, -1078, -1100, -1130, -1200 }
local sum = 0
for _ = 1, tonumber(... or 1000) do
	local text = `0x{pick(digits)}{pick(digits)}.{pick(digits)}{pick(digits)}{pick(digits)}p{pick(powers)}`
	local low, high = string.unpack("I4I4", string.pack("d", tonumber(text) or -1))
	sum = (sum * 31 + low + high) % 2147483647
end
print(sum)
