-- The length of tables with holes, where it is fixed: constructors, {...}, table.pack and table.create.
print(#{ nil }, #{ nil, nil }, #{ 1, nil }, #{ nil, 2 }, #{ 1, nil, 3 }, #{ nil, nil, 3 }, #{ 1, nil, 3, nil })
print(#{ 1, 2, nil, 4, nil, nil }, #{ 1, nil, nil, nil, 5, nil }, #{ nil, 2, 3, 4, nil }, #{ 1, nil, 3, x = 1 })
print(#{ [1] = 1, [2] = 2, [3] = 3 }, #{ [2] = 2 }, #{ 1, 2, [3] = 3 })

local function gather(...) return { ... } end
for size = 1, 6 do
	local gathered, packed = {}, {}
	for pattern = 0, 2 ^ size - 1 do
		local items = {}
		for i = 1, size do
			items[i] = bit32.btest(pattern, 2 ^ (i - 1)) or nil
		end
		table.insert(gathered, #gather(unpack(items, 1, size)))
		table.insert(packed, #table.pack(unpack(items, 1, size)))
	end
	print(size, table.concat(gathered), table.concat(packed))
end

local function three() return nil, nil, 3 end
print(#{ three() }, #{ 0, three() }, #{ three(), nil })
print(unpack({ 1, nil, 3 }))
print(unpack(gather(nil, nil, 3)))

print(#table.create(8), #table.create(8, false), #table.create(0, 1))
local reserved = table.create(8)
reserved[1], reserved[2] = 1, 2
print(#reserved)
reserved[8] = 8
print(#reserved)

local visited = {}
for index, value in { 1, nil, 3, nil, 5 } do
	table.insert(visited, `{index}={value}`)
end
print(table.concat(visited, " "), next({ nil, nil, 3 }))
