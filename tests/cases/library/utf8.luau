-- The utf8 library.
local function try(f, ...) print(select(2, pcall(f, ...))) end

local text = utf8.char(0x61, 0xE9, 0x20AC, 0x1F600)
print(text, utf8.char() == "", string.byte(utf8.char(0x7F, 0x80, 0x7FF, 0x800, 0xD800, 0xFFFF, 0x10000, 0x10FFFF), 1, -1))
try(utf8.char, 0x110000)
try(utf8.char, -1)
print(select(2, text:gsub(utf8.charpattern, "")), utf8.len(string.rep("ascii run ", 5) .. text))

for _, range in { {}, { 1, -1 }, { 2, 4 }, { 3 }, { -4 }, { 5, 4 }, { 11 }, { 12 }, { 0 }, { 1, 11 } } do
	print(select(2, pcall(utf8.len, text, unpack(range))))
	print("", select(2, pcall(utf8.codepoint, text, unpack(range))))
end
for _, case in { { 1 }, { 3 }, { 5 }, { 6 }, { -1 }, { -4 }, { -5 }, { 0, 6 }, { 2, 2 }, { -1, 4 }, { 1, 3 }, { 1, 12 } } do
	try(utf8.offset, text, unpack(case))
end

local function walk(subject)
	local seen = {}
	for position, code in utf8.codes(subject) do table.insert(seen, `{position}:{code}`) end
	return table.concat(seen, " ")
end
for _, subject in { text, "", "a\x80", "\xC0\x80", "ab\xE2\x82", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xFF", "\xE0\x9F\xBF" } do
	print(select(2, pcall(walk, subject)), utf8.len(subject))
end
