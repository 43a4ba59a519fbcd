-- A store to a key that has a value ignores __newindex. Any other calls it, and a frozen table takes neither.
local log = {}
local Strict = {
	__newindex = function(_, key, value)
		table.insert(log, `{key}<-{value}`)
	end,
	__index = function(_, key)
		return if type(key) == "number" then "none" else print
	end,
}

local function fill(object, count, value)
	for i = 1, count do
		object[i] = value
	end
	object.total = value
end

local function show(object)
	print(object[1], object[2], object[3], object[4], rawget(object, "total"), table.concat(log, " "))
	table.clear(log)
end

local object = setmetatable({ 1, 2, 3, total = 0 }, Strict)
for _, value in { 7, false, "text", 8 } do
	fill(object, 4, value)
	show(object)
end
fill(object, 2, nil)
show(object)
fill(object, 3, 9)
show(object)

-- The write barrier still applies to an old table.
local old = setmetatable({ 0, 0, total = 0 }, Strict)
for round = 1, 3 do
	collectgarbage()
	fill(old, 2, { round })
	for _ = 1, 1000 do
		log[1] = {}
	end
	print(old[1][1], old.total[1])
end
table.clear(log)

-- So does the invalidation of what heirs have cached.
local parent = setmetatable({ 1, total = 1 }, Strict)
local heir = setmetatable({}, { __index = parent })
for round = 1, 30 do
	fill(parent, 1, round)
	assert(heir.total == round and heir[1] == round)
end

print(pcall(fill, table.freeze(setmetatable({ 1, total = 0 }, Strict)), 1, 5))
