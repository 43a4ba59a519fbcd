-- The string functions that take no pattern.
local function try(f, ...) print(select(2, pcall(f, ...))) end

local positions = { 0, 1, 2.9, 5, 6, -1, -5, -6, 2 ^ 31 - 1, -2 ^ 31 }
for _, first in positions do
	local row = {}
	for _, last in positions do
		table.insert(row, `{string.sub("hello", first, last)}:{select("#", string.byte("hello", first, last))}`)
	end
	print(first, ("hello"):sub(first), table.concat(row, " "), string.byte("hello", first))
end

print(string.byte(string.char(0, 65, 255, "66", 67.9), 1, -1))
print(string.char() == "", string.byte(""))
try(string.char, 65, 256)
try(string.char, -1)
print(("MiXed 123 [`{@"):lower(), ("MiXed 123 [`{@"):upper(), ("\200\233"):upper() == "\200\233")
print(("abc"):reverse(), (""):reverse(), ("0123456789"):rep(5):reverse(), ("a\0b"):len())
print(("ab"):rep(3), ("ab"):rep(0), ("ab"):rep(-1), ("x"):rep(2.5), #("abc"):rep(1000), #(""):rep(1e6))
try(string.rep, "ab", 2 ^ 30)

for _, case in {
	{ "a,b,,c," }, { "" }, { "", "" }, { "abc", "" }, { "a::b:::c", "::" }, { "abc", "abcd" }, { "abc", "abc" },
	{ "a.b", "." }, { 1213, 1 }, { string.rep("ab", 30) .. "c" .. "d", "bc" },
} do
	local pieces = string.split(case[1], case[2])
	print(#pieces, table.concat(pieces, "|"))
end

-- Long strings are not interned, but are equal by their bytes.
local long = string.rep("k", 50)
print(long == string.rep("kk", 25), ({ [long] = "found" })[("K"):rep(50):lower()], long < long .. "\0", "a\0b" < "a\0c")
