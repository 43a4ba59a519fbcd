-- Objects with a metatable each share their cached methods, and each still sees every change to its own chain.
local Base, Class, Other = {}, {}, {}
setmetatable(Class, { __index = Base })
function Base:base() return "base" end
function Class:name() return "class" end
function Other:name() return "other" end
function Other:base() return "other base" end

local function new(parent)
	return setmetatable({}, { __index = parent })
end
local objects = {}
local function survey(title)
	local counts, keys = {}, {}
	for _ = 1, 3 do
		for _, object in objects do
			local key = `{object.name and object:name()} {object.base and object:base()} {object.extra}`
			counts[key] = (counts[key] or 0) + 1
		end
	end
	for key, count in counts do table.insert(keys, `{key} x{count}`) end
	table.sort(keys)
	print(title, table.concat(keys, "; "))
end

for index = 1, 40 do objects[index] = new(if index % 4 == 0 then Other else Class) end
survey("start")
Class.extra = 1
survey("added")
function Base:base() return "new base" end
survey("replaced")
getmetatable(objects[1]).__index = Other
survey("first moved")
getmetatable(objects[22]).__index = function(_, key) return if key == "extra" then 2 else nil end
survey("one computed")
table.clear(getmetatable(objects[23]))
survey("one cleared")

for round = 1, 3 do
	for index = round, 40, 2 do objects[index] = new(if index % 3 == round - 1 then Other else Class) end
	collectgarbage()
	survey("renewed")
	Other.extra = round * 10
end
setmetatable(Class, { __index = Other })
survey("new parent")

local weak = new({ name = Class.name })
objects = table.create(12, weak)
setmetatable(getmetatable(weak), { __mode = "v" })
collectgarbage()
survey("collected")
