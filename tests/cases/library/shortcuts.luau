-- Some functions have a quick entry for their usual arguments. These are just inside and just outside what it takes.
local function try(callee, ...)
	local results = table.pack(pcall(callee, ...))
	for index = 2, results.n do
		local value = results[index]
		if type(value) == "table" then results[index] = `\{{table.concat(value, ",")}\}` end
		if type(value) == "buffer" then results[index] = buffer.len(value) end
	end
	print(table.unpack(results, 1, results.n))
end
local frozen = table.freeze({ 1, 2 })

for _, index in { -1, 0, 1, 1.5, 3, 4, 5, "2" } do
	local list = { 1, 2, 3 }
	try(table.remove, list, index)
	try(table.insert, list, index, 9)
	try(rawequal, list, list)
	print(list[-1], list[0], table.unpack(list, 1, 5))
end
for _, callee in { table.clear, table.remove, table.clone } do
	try(callee, {})
	try(callee, frozen)
	try(callee, setmetatable({ 1 }, { __metatable = "locked" }))
	try(callee, "text")
end
try(table.insert, frozen, 1)
try(table.insert, {}, 1, 2, 3)
for _, count in { -1, 0, 2, 2.5, "1" } do try(table.create, count, 7) end
print(#table.create(256, 1), #table.create(257, 1))

local always = { __eq = function() return true end }
try(table.find, { 1, nil, 3 }, 3)
try(table.find, { 0, 0 / 0 }, -0)
try(table.find, { [1] = "a", [2] = "b" }, "b")
try(table.find, { vector.one, string.rep("x", 50) }, string.rep("x", 50))
try(table.find, { setmetatable({}, always) }, setmetatable({}, always))
try(table.find, { 1 }, nil)

try(rawset, { 1 }, 2, 5)
try(rawset, {}, nil, 1)
try(rawset, {}, 0 / 0, 1)
try(rawset, frozen, 1, 1)
try(next, { 5 })
try(next, { 5 }, 1)
try(next, { 5 }, "absent")
local step = ipairs({})
for _, previous in { 0, 1, 0.5, -1, "0" } do try(step, { [0] = 4, 5 }, previous) end
step = utf8.codes("")
for _, previous in { 0, 1, 2, 3, 4, 9, "1" } do try(step, "aé\255", previous) end

local bytes = buffer.create(8)
for _, size in { -1, 0, 2048, 2049, 1.5 } do try(buffer.create, size) end
for _, range in { { 0, 8 }, { 8, 0 }, { 7, 2 }, { -1, 1 }, { 1, -1 }, { 1.5, 2.5 }, { 9, 0 } } do
	local offset, count = range[1], range[2]
	try(buffer.fill, bytes, offset, 256 + 65, count)
	try(buffer.writestring, bytes, offset, "abcdefgh", count)
	try(buffer.writestring, bytes, offset, "z")
	try(buffer.readstring, bytes, offset, count)
end
for _, field in { { 0, 32 }, { 31, 32 }, { 33, 32 }, { 63, 1 }, { 64, 0 }, { 3, 33 }, { -1, 1 }, { 5.5, 3 } } do
	try(buffer.writebits, bytes, field[1], field[2], -0x12345)
	try(buffer.readbits, bytes, field[1], field[2])
	print(buffer.readu32(bytes, 0), buffer.readu32(bytes, 4))
end

for _, power in { -1075, -1074, -1023, -1022, 0, 0.5, 1023, 1024 } do print(math.pow(2, power), 2 ^ power) end
for _, base in { -0, 0.1, -1e200, 1e-170 } do try(math.pow, base, 2) end
