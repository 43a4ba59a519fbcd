-- Loaded code is freed, and holds on to nothing that is out of scope.
local weak = setmetatable({}, { __mode = "v" })
local function survivors()
	collectgarbage()
	local names = {}
	for name in weak do
		table.insert(names, name)
	end
	table.sort(names)
	return table.concat(names, " ")
end

print(loadstring([[
	local weak, survivors = ...
	local kept = {}
	weak.kept, weak.temporary = kept, {}
	do
		local ended = {}
		weak.ended = ended
	end
	local function drop(argument)
		weak.argument = argument
		argument = nil
		return survivors()
	end
	local first, second, third = survivors(), drop({}), survivors()
	return first, second, third
]])(weak, survivors))

local closure
do
	local chunk = loadstring("local box = ... return function(new) local old = box box = new return old[1], 'constant' end")
	closure = chunk({ "first" })
end
for round = 1, 3 do
	collectgarbage()
	print(closure({ "round " .. round }))
end

local function load(count)
	for i = 1, count do
		assert(loadstring(`local t = \{ key{i} = {i} \} return function() return t.key{i} end`)()() == i)
	end
	collectgarbage()
	return collectgarbage("count")
end
local before = load(200)
print(load(3000) - before < 200)
