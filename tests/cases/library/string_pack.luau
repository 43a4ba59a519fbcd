-- string.pack, string.unpack and string.packsize.
local function try(f, ...) print(select(2, pcall(f, ...))) end
local function hex(text) return (text:gsub(".", function(byte) return string.format("%02x", byte:byte()) end)) end

for _, case in {
	{ "bB", -128, 255 }, { "<hH>hH", -2, 513, -2, 513 }, { "=i3I3", -70000, 70000 }, { "lL", -2 ^ 53, 2 ^ 62 },
	{ "jJT", -1, 2 ^ 32 - 1, 3 }, { ">i16<I9", -2, 258 }, { "f>f", 0.1, -1 / 0 }, { "d>n", 0.1, -0 }, { "i", "12.9" },
	{ "z z", "ab", "" }, { "s1>s2 s", "a", "bc", 12 }, { "c3c0", "abc", "" }, { "bxb", 1, 2 }, { "!bd", 1, 2 },
	{ "!2 bi8", 1, 2 }, { "!4 bXi4b", 1, 2 }, { "!8 bs4", 1, "x" }, { "" },
} do
	local packed = string.pack(unpack(case))
	print(case[1], hex(packed), select(2, pcall(string.packsize, case[1])), string.unpack(case[1], packed))
end
print(hex(string.pack("c4", "ab")), string.unpack("d", string.rep("\255", 8)), (string.unpack("f", "\1\0\192\255")))

for _, case in {
	{ "b", 128 }, { "B", -1 }, { "I2", 65536 }, { "i0", 1 }, { "i17", 1 }, { "c", "" }, { "c1", "ab" }, { "z", "a\0" },
	{ "s1", string.rep("x", 256) }, { "y" }, { "X" }, { "Xz" }, { "!4i3", 1 }, { "i" }, { "z" }, { "c99999999999" },
} do
	try(string.pack, unpack(case))
end
for _, case in {
	{ "b", "abc", 3 }, { "b", "abc", -3 }, { "b", "abc", 0 }, { "", "abc", 4 }, { "", "abc", 5 }, { "i4", "abc" }, { "z", "abc" },
	{ "s1", "\5ab" }, { "i9", string.rep("\1", 9) }, { "!4i4", "....abcd", 2 },
} do
	try(string.unpack, unpack(case))
end
try(string.packsize, "c1073741824b")
