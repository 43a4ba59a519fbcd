-- The names in every library, with the type of each that is not a function.
local function list(title, library)
	local names = {}
	for name, value in library do
		table.insert(names, if type(value) == "function" then name else `{name}:{type(value)}`)
		if type(value) == "function" and debug.info(value, "n") ~= name then print("misnamed", title, name) end
	end
	table.sort(names)
	print(title, table.isfrozen(library), table.concat(names, " "))
end

list("_G", _G)
for _, name in { "bit32", "buffer", "coroutine", "debug", "integer", "math", "os", "string", "table", "utf8", "vector" } do
	list(name, _G[name])
end
print(_VERSION, _G._G == _G, getmetatable("").__index == string, table.isfrozen(getmetatable("")))
