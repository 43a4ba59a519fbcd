-- The buffer library.
local function try(f, ...) print(select(2, pcall(f, ...))) end
local function hex(b) return (buffer.tostring(b):gsub(".", function(byte) return string.format("%02x", byte:byte()) end)) end

for _, kind in { "i8", "u8", "i16", "u16", "i32", "u32", "f32", "f64" } do
	local b, read, write, row = buffer.create(9), buffer["read" .. kind], buffer["write" .. kind], {}
	for index, value in { 1, -1, 200, 40000.7, -2 ^ 31, 2 ^ 32 + 5, "0.1" } do
		write(b, 1, value)
		row[index] = read(b, 1.5)
	end
	local size = tonumber(kind:sub(2)) / 8
	print(kind, table.concat(row, " "), hex(b), pcall(read, b, 9 - size), (pcall(read, b, 10 - size)), pcall(write, b, -1, 0))
end

-- Any bits read as a float are a number.
local ones = buffer.fromstring(string.rep("\255", 8))
print(buffer.readf64(ones, 0), buffer.readf32(ones, 0), type(buffer.readf64(ones, 0)), buffer.readinteger(ones, 0))

for _, case in {
	{ "writeinteger", 0, 0x0102030405060708i }, { "writeinteger", 1, 0i }, { "readstring", 2, 3 }, { "readstring", 8, 0 },
	{ "readstring", 6, 3 }, { "readstring", 0, -1 }, { "writestring", 1, "XYZ" }, { "writestring", 6, "XYZ", 2 },
	{ "writestring", 6, "XYZ" }, { "writestring", 0, "XYZ", 4 }, { "writestring", 0, "XYZ", -1 }, { "fill", 5, 0x1FF },
	{ "fill", 1, 0, 2 }, { "fill", 9, 0 }, { "fill", 0, 0, -1 }, { "copy", 0, ones, 6 }, { "copy", 4, ones, 0, 1 },
	{ "copy", 1, ones }, { "readbits", 4, 8 }, { "readbits", 31, 32 }, { "readbits", 64, 0 }, { "readbits", 60, 5 },
	{ "readbits", 0, 33 }, { "readbits", -1, 1 }, { "writebits", 3, 7, -1 }, { "writebits", 7, 32, 0 }, { "len" },
} do
	local b = buffer.fromstring("abcdefgh")
	print(case[1], select(2, pcall(buffer[case[1]], b, unpack(case, 2))), hex(b))
end

local overlapping = buffer.fromstring("abcdefgh")
buffer.copy(overlapping, 2, overlapping, 0, 5)
buffer.copy(overlapping, 0, overlapping, 1, 3)
print(buffer.tostring(overlapping), buffer.len(buffer.create(0)), buffer.readu32(buffer.create(100000), 99996))
try(buffer.create, -1)
try(buffer.create, 2 ^ 30 + 1)
try(buffer.readu32, ones, 2 ^ 31 - 1)
