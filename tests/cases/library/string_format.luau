-- string.format.
local function grid(forms, values)
	for _, form in string.split(forms, "|") do
		local row = {}
		for index, value in values do row[index] = string.format(form, value) end
		print(form, table.concat(row, "|"))
	end
end

grid("%d|%i|%5d|%-5d|%05d|%+d|% d|%.3d|%.0d|%+08.3d|%-05d", { 0, 7, -42, 3.9, -3.9, 2 ^ 53, "12", -9223372036854775807i })
grid("%u|%o|%x|%X|%#o|%#x|%#X|%08x|%#08x|%.4x|%#.0o|%-#6x", { 0, 8, 255, -1, 2 ^ 32, 2 ^ 63, -2i })
grid(
	"%f|%.0f|%.2f|%#.0f|%10.3f|%-10.1f|%+010.2f|%.20f|%e|%.0e|%#.0e|%.15E|%g|%G|%.0g|%.3g|%#g|%.14g|%.17g|% 12g",
	{ 0, -0, 0.5, 2.5, 0.125, 1 / 3, -9.9999996, 1e-5, 0.0001, 999999.4, 123456789, 1e22, 1 / 0, -1 / 0 }
)
grid("%e|%g|%.30g", { 5e-324, 1.7976931348623157e308, 1e-100 })
grid("%s|%5s|%-5s|%.2s|%5.1s|%.s", { "", "abc", "longer text", 1.5 })
grid("%c|%3c|%-3c", { 65, 97.5, 256 + 66 })
grid("%*", { 1, "s", true, 5i, vector.one, setmetatable({}, { __tostring = function() return "shown" end }) })
print(string.format("%q %q", 'a"b\\c\nd\re\0f', 12), string.format("100%% %* %*", nil, false), string.format(12, 1))
print(#string.format("%99.99f", 1e308), #string.format("%s", "a\0b"), #string.format("%5s", string.rep("\0", 200)))

for _, case in {
	{ "%d" }, { "%s %s", 1 }, { "%d", "x" }, { "%s", true }, { "%f", 1i }, { "%y", 1 }, { "%ld", 1 }, { "%a", 1 }, { "%", 1 },
	{ "%100d", 1 }, { "%.100f", 1 }, { "%------d", 1 }, { "%5*", 1 }, { "%*" }, { "%q", {} },
} do
	print(case[1], pcall(string.format, unpack(case)))
end
