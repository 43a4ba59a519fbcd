-- The integer library.
local function grid(names, cases)
	for _, name in string.split(names, " ") do
		local row = {}
		for index, case in cases do row[index] = tostring((select(2, pcall(integer[name], unpack(case))))) end
		print(name, table.concat(row, " | "))
	end
end

local max, min = integer.maxsigned, integer.minsigned
grid("neg bnot bswap countlz countrz tonumber", { { 0i }, { 1i }, { -256i }, { max }, { min } })
grid(
	"add sub mul div idiv mod rem udiv urem lt le gt ge ult ule ugt uge min max band bor bxor btest",
	{ { 7i, 2i }, { -7i, 2i }, { 7i, -2i }, { -6i, -3i }, { 5i, 5i }, { max, 2i }, { min, -1i }, { 1i, 0i } }
)
grid("band bor bxor btest", { {}, { 7i, 14i, 28i } })
grid(
	"lshift rshift arshift lrotate rrotate",
	{ { -7i, 0i }, { -7i, 1i }, { 7i, 63i }, { -7i, 64i }, { 7i, 65i }, { -7i, -1i }, { -7i, -64i } }
)
grid("clamp", { { 5i, 1i, 3i }, { min, 1i, 3i }, { 2i, 3i, 1i } })
grid("extract", { { 0xABCDi, 4i, 8i }, { -1i, 63i }, { -2i, 0i, 64i }, { 1i, -1i }, { 1i, 0i, 0i }, { 1i, 60i, 5i } })
grid("replace", { { 0xABCDi, 0x123i, 4i, 8i }, { 0i, 1i, 63i }, { 1i, 1i, 60i, 5i } })
grid("create", { { 12 }, { -0 }, { 1.5 }, { "3" }, { -2 ^ 63 }, { 2 ^ 63 }, { 0 / 0 } })
grid("fromstring", {
	{ " -12 " }, { "0xff" }, { "ffffffffffffffff", 16 }, { "101", 2 }, { "z", 36 }, { "1.0" }, { "" },
	{ "99999999999999999999" }, { "1", 1 },
})
