-- A chain of `__index` tables that ends in a function, which gets the last of those tables.
local names = {}
local function handler(holder, name)
	if name == "fails" then error("from the handler") end
	if name == "yields" then coroutine.yield() end
	return if name == "absent" then nil else function() return `{names[holder]}.{name}` end
end
local root = setmetatable({ near = function() return "root's own" end }, { __index = handler })
local middle = setmetatable({}, { __index = root })
local leaf = setmetatable({}, { __index = middle })
names[root], names[middle], names[leaf] = "root", "middle", "leaf"

local function show(object)
	for _ = 1, 20 do assert(object:near() == object.near()) end
	print(object:near(), object:far(), object.far(), object.absent)
	print(pcall(function() return object:absent() end))
	print(pcall(function() return object:fails(string.byte("abc", 1, 3)) end))
	print(pcall(function() return object.fails end))
	print(pcall(coroutine.wrap(function() return object:yields() end)))
end
show(leaf)
root.near = nil
show(leaf)
getmetatable(middle).__index = handler
show(leaf)

for _, length in { 98, 99, 100 } do
	local object = root
	for _ = 1, length do object = setmetatable({}, { __index = object }) end
	print(pcall(function() return object:far() end))
end
