-- The bit32 library.
local function grid(names, cases)
	for _, name in string.split(names, " ") do
		local row = {}
		for index, case in cases do
			local _, result = pcall(bit32[name], unpack(case))
			row[index] = if type(result) == "number" then string.format("%x", result) else tostring(result)
		end
		print(name, table.concat(row, " "))
	end
end

grid("bnot byteswap countlz countrz", { { 0 }, { 1 }, { -1 }, { 0x12345678 }, { 2 ^ 31 }, { 2 ^ 32 + 8 }, { -1.5 }, { "0x10" } })
grid("band bor bxor btest", { {}, { -1 }, { 12, 10 }, { 1, 2 }, { 0xFF, 0x3C, 0x0F, 2 ^ 40 + 6 } })
local shifts = {}
for _, distance in { 0, 1, 4.9, 31, 32, 33, 100, -1, -31, -32 } do
	table.insert(shifts, { 0x80000003, distance })
	table.insert(shifts, { 0x70, distance })
end
grid("lshift rshift arshift lrotate rrotate", shifts)
grid("extract", { { 0xABCD, 4, 8 }, { -1, 31 }, { -2, 0, 32 }, { 1, -1 }, { 1, 0, 0 }, { 1, 30, 3 } })
grid("replace", { { 0xABCD, 0x123, 4, 8 }, { 0, 1, 31 }, { 5, -2, 0, 32 }, { 1, 1, -1 }, { 1, 1, 0, 0 }, { 1, 1, 32 } })
