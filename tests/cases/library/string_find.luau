-- Patterns: classes, repetition, captures, anchors and faults.
local function try(f, ...) print(select(2, pcall(f, ...))) end

local every = {}
for byte = 0, 255 do every[byte + 1] = string.char(byte) end
local bytes, counts = table.concat(every), {}
for _, class in string.split("%a %c %d %g %l %p %s %u %w %x %z %A %S %. %y . [%a_] [^%d] [a-f%-] []] [^]] [a-] [%]-a] [z-a]", " ") do
	table.insert(counts, `{class}={select(2, bytes:gsub(class, ""))}`)
end
print(table.concat(counts, " "))

for _, case in {
	{ "hello world", "o w" }, { "hello", "" }, { "hello", "", 6 }, { "hello", "", 7 }, { "hello", "l", -2 },
	{ "hello", "h", -99 }, { "a.b+c", ".b+", 1, true }, { string.rep("ab", 40) .. "abc", "abc" }, { "a\0b", "\0" },
	{ "aaab", "a*" }, { "aaab", "a-b" }, { "aaab", "a+ab" }, { "aaab", "a?a?a?a?ab" }, { "baaa", "a-$" }, { "xaaab", "^a" },
	{ "xaaab", "^a", 2 }, { "a$b^", "a$b^" }, { "", "^$" }, { "key = value", "(%w+)%s*=%s*(%w+)" }, { "abc", "()b()" },
	{ "abcd", "((a)(b(c)))" }, { "say 'hi' \"x\"", "(['\"])(.-)%1" }, { "abab", "(a*b)%1" }, { "aa", "()%1" },
	{ "f(a(b)c)d)", "%b()" }, { "((a)", "^%b()" }, { "|a|b|", "%b||" }, { "THE (quick) fox", "%f[%l]%a+" },
	{ "word", "%f[%W]" }, { "word", "%f[%z]" }, { "  trim  ", "^%s*(.-)%s*$" }, { "a/b/c.d.e", "(.*)/(.*)%.(.*)" },
	{ string.rep("x", 100) .. ";y", "[^;]*" }, { string.rep("7", 50) .. "x", "%d+7x" }, { 12345, 34 },
	{ "a  b \t", "%s+$" }, { "a b", "%s*$" }, { "x.tar.gz", "%.(%a+)$" }, { "ab-abab", "(ab)%1$" }, { "f(x y)", "%b()$" },
	{ "abc de=f", "(%a+)=(%a)" }, { "aab aac", "a*c" }, { "xab-ab", "(%a+)-%1" }, { "aab-ab", "(%a+)%-%1" },
	{ "a", "(a" }, { "a", "a)" }, { "a", "%" }, { "b", "a%" }, { "a", "[a" }, { "a", "[]" }, { "a", "%f" }, { "a", "%ba" },
	{ "a", "%1" }, { "a", "%0" }, { "a", "(%1)" }, { "a", string.rep("()", 33) },
} do
	print(select(2, pcall(string.find, unpack(case))))
	print("", select(2, pcall(string.match, unpack(case, 1, 3))))
end
print(select("#", string.match("a", string.rep("()", 32))))
try(string.match, string.rep("a", 300), string.rep("a?", 300) .. "a")

-- More patterns than any cache holds.
local found = 0
for number = 1, 300 do found += #string.match(`<{number}>`, `^<({number})>$`) end
print(found)
