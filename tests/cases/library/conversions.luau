-- Numbers to text and back.
for _, group in {
	{ 0, -0, 1, -1, 0.1, 1 / 3, 100, 1e15, 2 ^ 53, 2 ^ 63, 1e20, 1e21, 123456789012345680000 },
	{ 1e-5, 1e-6, 1e-7, 1.5e-7, 5e-324, 2.2250738585072014e-308, 1.7976931348623157e308, 1 / 0, -1 / 0, 0 / 0 },
	{ 0.1 + 0.2, 1e22, 1e23, 9.999999999999999e20, 4.35, -1234.5678, 2 ^ -20, 299792458, -2147483648 },
} do
	print(table.concat(group, " "))
	for _, number in group do assert(tonumber(tostring(number)) == number or number ~= number) end
end

for _, text in {
	"10", " 10\t\n", "\v1\f", "+5", "-.5", "5.", "1e3", "1E-2", "1e", "e1", ".", "-", "", " ", "1 2", "1_000", "0b1", "007",
	"0x10", "-0XfF", "0x", "0x.8p1", "0xffffffffffffffffff", "1e400", "-1e-400", "inf", "-Infinity", "nan", "1\0002", "1i",
	"9007199254740993", "123456789012345678901234567890", "0.000000000000000000001", "-0", "1f", "--1",
} do
	print((string.gsub(text, "%c", "~")), tonumber(text))
end

for _, case in {
	{ "101", 2 }, { "102", 2 }, { " zZ ", 36 }, { "0x1f", 16 }, { "0x", 16 }, { "-1", 16 }, { "+7", 8 }, { "1.5", 10 },
	{ "1.5", 11 }, { "", 2 }, { 11, 2 }, { string.rep("f", 20), 16 }, { "1", 1 }, { "1", 37 }, { true, 10 }, { true, 2 },
} do
	print(case[1], case[2], select(2, pcall(tonumber, case[1], case[2])))
end
print(tonumber(nil), tonumber({}), tonumber(1i), string.len(1.5), math.abs("-0x10"), string.rep(1, "2"))
