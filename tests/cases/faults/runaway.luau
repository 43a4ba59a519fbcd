-- Endless recursion through library functions and coroutines is an error that the program survives.
local ways = {}
function ways.gsub() return (string.gsub("a", ".", ways.gsub)) end
function ways.gsub_table() return (string.gsub("a", ".", setmetatable({}, { __index = ways.gsub_table }))) end
function ways.sort() table.sort({ 1, 2, 3 }, ways.sort) end
function ways.sort_metamethod()
	local order = { __lt = ways.sort_metamethod }
	table.sort({ setmetatable({}, order), setmetatable({}, order) })
end
function ways.format() return string.format("%*", setmetatable({}, { __tostring = ways.format })) end
function ways.concat() return "a" .. setmetatable({}, { __concat = ways.concat }) end
function ways.iterate()
	for _ in setmetatable({}, { __iter = ways.iterate }) do
	end
end
function ways.wrap() coroutine.wrap(ways.wrap)() end
function ways.resume() error(select(2, coroutine.resume(coroutine.create(ways.resume))), 0) end
function ways.pcall() error(select(2, pcall(ways.pcall)), 0) end

for _, name in string.split("gsub gsub_table sort sort_metamethod format concat iterate wrap resume pcall", " ") do
	local ok, message = pcall(ways[name])
	print(name, ok, string.find(message, "stack overflow") ~= nil)
end
print(string.gsub("ab", ".", string.upper), coroutine.wrap(type)(1))
