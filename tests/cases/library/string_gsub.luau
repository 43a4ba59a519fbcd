-- gsub and gmatch.
local function try(f, ...) print(select(2, pcall(f, ...))) end
local function joined(...) return table.concat({ ... }, "+") end

for _, case in {
	{ "hello world", "o", "0" }, { "hello world", "o", "0", 1 }, { "hello", "l", "L", 0 }, { "hello", "l", "L", -1 },
	{ "abc", "", "-" }, { "abc", "b*", "-" }, { "abc", "%w*", "-" }, { "aaa", "^a", "b" }, { "aaa", "a$", "b" }, { "", "", "x" },
	{ "a b", "(%w) (%w)", "%2%%%1%0" }, { "ab", "%w", "%1%1" }, { "ab", "()", "%1" }, { "ab", "a", 1.5 },
	{ "ab", "a", "%2" }, { "ab", "a", "%x" }, { "ab", "a", "%" }, { "ab", "z", "%" }, { "ab", "(a", "" }, { "ab", "(a", "%1" },
	{ "$a $b $c $d", "%$(%w)", { a = "one", b = 2, c = false } }, { "ab", "()", { "x", "y" } }, { "a", ".", { a = {} } },
	{ "ab", ".", setmetatable({}, { __index = function(_, key) return key:upper() end }) },
	{ "k=v, x=y", "(%w)=(%w)", joined }, { "abcde", "(.)(.)(.)(.)()", joined }, { "abc", ".", string.byte },
	{ "abc", ".", function() end }, { "abc", ".", function() return true end }, { "abc", "b", error },
	{ "a-b c-d", "%S+", function(word) return (word:gsub("%a", function(letter) return letter:rep(2) end)) end },
} do
	try(string.gsub, unpack(case))
end
print(#string.gsub(string.rep("ab", 500), "a", string.rep("x", 50)))
try(coroutine.wrap(function() return string.gsub("a", "a", coroutine.yield) end))

for _, case in {
	{ "one two  three", "%a+" }, { "a=1, b=2", "(%w)=(%w)" }, { "abc", "" }, { "abc", "()" }, { "a,,b", "[^,]*" },
	{ "^a^a", "^a" }, { "", "." }, { 1001, 0 },
} do
	local matches = {}
	for first, second in string.gmatch(case[1], case[2]) do table.insert(matches, joined(first, second)) end
	print(#matches, table.concat(matches, "|"))
end
local next_match = string.gmatch("x", ".")
print(next_match(), select("#", next_match()), select("#", next_match()))
try(string.gmatch("x", "["))
