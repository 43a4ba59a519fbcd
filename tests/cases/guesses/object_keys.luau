-- A key that seems to be a table is looked up inline. These keys are others, or their tables are not the usual sort.
local function lookUp(map, key: {})
	return map[key]
end
local function increment(map, key: {})
	map[key] += 1
	return map[key]
end

local function hidden(value): any
	return (table :: any)[string.lower("UNPACK")]({ value })
end

local keys = {}
for index = 1, 40 do keys[index] = { index } end
local function filled(map, count)
	for index = 1, count do map[keys[index]] = index end
	return map
end

local removed = filled({}, 30)
for index = 1, 30, 2 do removed[keys[index]] = nil end
local cleared = filled({}, 9)
table.clear(cleared)
local maps = {
	{},
	{ name = 1 },
	filled({}, 1),
	filled({}, 40),
	filled({ 10, 20, name = 30, [print] = 40, [0] = 50 }, 5),
	filled({ [vector.one] = 60, [string.rep("long", 20)] = 70 }, 5),
	removed,
	cleared,
	setmetatable(table.clone(removed), { __index = filled({}, 40) }),
	hidden(setmetatable(filled({}, 2), { [hidden("__index")] = function() return 80 end })),
	setmetatable(filled({}, 3), { __mode = "k" }),
	table.freeze(filled({}, 4)),
}
local tried: { any } = { keys[1], keys[2], keys[40], {}, print, 1, -0, "name", vector.one, string.rep("long", 20), true }
for _, map in maps do
	local found = {}
	for _, key in hidden(tried) do
		local ok, sum = pcall(increment, map, key)
		table.insert(found, `{lookUp(map, key)}/{if ok then sum else "error"}`)
	end
	print(lookUp(map, keys[3]), (pcall(increment, map, keys[3])), table.concat(found, " "), lookUp(map, hidden(nil)))
end
