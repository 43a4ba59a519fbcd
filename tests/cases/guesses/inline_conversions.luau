-- Library functions that become instructions, with every kind of argument.
local function text(value: number) return tostring(value) end
local function number(value: string) return tonumber(value) end
local function classes(value: number) return math.isnan(value), math.isinf(value), math.isfinite(value) end
local function between(fraction: number) return math.lerp(0.1, 1e17, fraction), math.lerp(-1, -math.huge, fraction) end

local shown = setmetatable({}, { __tostring = function() return "shown" end })
local values = { 0, -0, 1, 99999999, 1e8, -7, 0.25, 1e300, math.huge, -math.huge, 0 / 0, "0x10", " 5 ", "", true, shown, 3i }
for index = 0, #values do
	for _, convert in { text, number, classes, between } do
		local results = table.pack(pcall(convert, values[index]))
		for at = 1, results.n do results[at] = string.gsub(tostring(results[at]), "^.*:%d+: ", "") end
		print(index, table.concat(results, " "))
	end
end
