-- Neighbouring accesses share a bounds check, and copies are inline. Errors still come at the access that fails.
local function fresh()
	return buffer.fromstring("abcdefghijklmnop")
end

local function spread(data: buffer, at: number)
	buffer.writeu8(data, at, 48)
	buffer.writeu16(data, at + 1, 0x3231)
	buffer.writeu8(data, at - 1, 45)
	buffer.writeu32(data, at + 3, buffer.readu32(data, at))
	return buffer.readu8(data, at + 7)
end
for _, at in { 1, 8, 9, 10, 14, 15, 16, 0, -0, -1, 0.5, -0.5, 2.75, 0 / 0, 2 ^ 31, 2 ^ 32 + 1, -2 ^ 63, 1 / 0 } do
	local data = fresh()
	print(at, buffer.tostring(data), pcall(spread, data, at))
	print(buffer.tostring(data))
end

local function header(data: buffer)
	return buffer.readu8(data, 0) + buffer.readu32(data, 4) + buffer.readu8(data, 15)
end
for _, size in { 0, 1, 8, 15, 16 } do
	print(size, pcall(header, buffer.create(size)))
end

local copies: { (buffer, buffer, number, number) -> () } = {
	function(to, from, a, b)
		buffer.copy(to, a, from, b, 6)
	end,
	function(to, from, a, b)
		buffer.copy(to, a, to, b, 12)
	end,
	function(to, from, a, b)
		buffer.copy(to, a, from, b, 0)
	end,
	function(to, from, a, b)
		buffer.copy(to, 2, from, a, b)
	end,
	function(to, from, a, b)
		buffer.copy(to, a, from, b)
	end,
	function(to, from, a, b)
		buffer.copy(to, a - b, from)
	end,
}
for index, copy in copies do
	local results = {}
	for _, pair in { { 0, 0 }, { 1, 4 }, { 4, 1 }, { 10, 2 }, { 11, 3 }, { 16, 8 }, { 17, 0 }, { -1, 2 }, { 2, -1 }, { 1.9, 2.9 } } do
		local data = fresh()
		local succeeded = pcall(copy, data, buffer.fromstring("01234567"), pair[1], pair[2])
		table.insert(results, (if succeeded then "" else "!") .. buffer.tostring(data))
	end
	print(index, table.concat(results, " "))
end
