-- Precedence, coercion between strings and numbers, equality and ordering, both folded and at run time.
print(2 + 3 * 4 ^ 2 / 8, -2 ^ 2, 2 ^ -1, 2 ^ 3 ^ 2, 7 - 2 - 1, 7 // 2 * 2, -7 // 2, -7 % 3, 7 % -3, 5.5 % 2)
print(1 .. 2 + 3, "a" .. "b" == "ab", not 1 == 2, not nil and 1 or 2, 1 < 2 == true, #"abc" + 1, -#"abc", - -1)

local function arithmetic(a, b)
	print(a + b, a - b, a * b, a / b, a // b, a % b, a ^ b, -a)
end
arithmetic(7, 2)
arithmetic(-7.5, 2)
arithmetic("10", "4")
arithmetic(" 0x10 ", 2)
arithmetic("1e1", ".5")
print("10" + 1, "3" * "4", -"2", 10 .. "", 1.5 .. 2, 1e21 .. "", 2 ^ 53 .. "", -0 .. "")
for _, text in { "", " ", "1 2", "1e", "0x", "1_000", "0b1", "12px", "\t5\n", "+5", "5." } do
	print((pcall(function() return text + 0 end)))
end

local function compare(a, b)
	print(a == b, a ~= b, a < b, a <= b, a > b, a >= b, not (a < b), not (a >= b))
end
compare(1, 2)
compare(0, -0)
compare(0 / 0, 0 / 0)
compare(0 / 0, 1)
compare(math.huge, math.huge)
compare(2 ^ 53, 2 ^ 53 + 1)
compare("a", "B")
compare("10", "9")
compare("", "\0")
compare("a\0b", "a\0c")
compare("\255", "z")
compare(string.rep("long", 50), string.rep("lo" .. "ng", 49) .. "long")

local values = { 0, 1, "1", "", true, false, {}, {}, print, vector.zero, vector.zero, 1i, buffer.create(0) }
for _, a in values do
	local row = ""
	for _, b in values do
		row ..= if a == b then "=" else "."
	end
	print(row, a == nil, type(a), typeof(a))
end

local v = vector.create(1, 2, 4)
print(v + v, v - vector.one, v * v, v * 2, 2 * v, v / 2, 8 / v, v // 2, -v)
print(v.x, v.Y, v["z"], v == vector.create(1, 2, 4), v * "2")
