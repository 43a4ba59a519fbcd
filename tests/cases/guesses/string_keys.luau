-- A key that seems to be a string is looked up inline, and so is a store to it after that. These take every other way.
local function hidden(value): any
	return (table :: any)[string.lower("UNPACK")]({ value })
end
local function lookUp(map, key: string)
	return map[key]
end
local function increment(map, other, key: string)
	local count = map[key]
	local _ = other[key]
	map[key] = if type(count) == "number" then count + 1 else { count }
	return map[key] ~= count
end

local long = string.rep("long", 20)
local function filled(map, count)
	for index = 1, count do map["key" .. index] = index end
	return map
end
local removed = filled({}, 100)
removed.key1, removed["key" .. 2] = nil, nil
local moving = { name = vector.one }
for _ = 1, 3 do moving.name += vector.one end
local before = lookUp(moving, "name")
moving.name += vector.one
print(before, moving.name)

local maps = {
	{},
	{ name = 1, key1 = false },
	{ 10, name = 1i },
	filled({}, 3),
	filled({ [long] = 20, [1] = 30 }, 100),
	filled({ [{}] = 0 }, 9),
	removed,
	setmetatable(table.clone(removed), { __index = filled({ name = 40 }, 2) }),
	hidden(setmetatable({}, { [hidden("__index")] = function() return 50 end, [hidden("__newindex")] = function() end })),
	table.freeze(filled({}, 100)),
}
local other = filled({}, 70)
for _, map in maps do
	local found = {}
	for _, key in hidden({ "name", "key1", "key2", "key" .. 60, "new" .. #maps, string.rep("long", 20), 1, true }) do
		local value = lookUp(map, key)
		local ok, has_changed = pcall(increment, map, other, key)
		local after = lookUp(map, key)
		table.insert(found, `{value}/{ok and has_changed}/{if type(after) == "table" then "table" else after}`)
	end
	print(table.concat(found, " "), lookUp(map, "key3"), lookUp(map, hidden(nil)))
end
print(other.key1, other.key2, other.key60)
