--# no-oracle: the expected output is that of Lune 0.11.1
local luau = require("@lune/luau")

local function fails(f, ...)
	local ok, message = pcall(f, ...)
	return not ok and tostring(message)
end

-- Names, arguments and results.
print(table.isfrozen(luau), luau.load("return select('#', ...), ...")(1, nil, 3))
for _, options in { {}, "plain", "=exact", "@dir/file.luau", { debugName = "=table" }, { debugName = 12 } } do
	print(debug.info(luau.load("", options), "s"))
end
print(fails(luau.load("\nerror('here')", "=chunk")):match("chunk:2: here"))
print(fails(luau.load, "return 1 +", "=broken"):match("syntax error: broken:1: Expected identifier[^\n]*"))
print(fails(luau.compile, "\nlocal 1"):match("2: Expected identifier[^\n]*"))

-- Without an environment, globals are the program's.
counter = 1
luau.load("counter += 1 made = math.max(counter, 0) + os.clock() * 0")()
print(counter, made, luau.load("return _VERSION, typeof(warn), _G")() == _VERSION, luau.load("return _G")() == _G)
print(luau.load("return require('@lune/luau')")() == luau)

-- An environment is copied, with or without the globals.
local given = setmetatable({ value = 1, print = "shadowed" }, { __index = function(_, name) return `no {name}` end })
local text = "value += 1 counter = 'inner' return value, print, made, missing, string ~= nil and string.upper"
local function show(...)
	local results = table.pack(...)
	for index = 1, results.n do
		results[index] = if type(results[index]) == "function" then "function" else tostring(results[index])
	end
	print(table.concat(results, ", "))
end
local with = luau.load(text, { environment = given, codegenEnabled = true })
show(with())
show(with())
show(luau.load(text, { environment = given, injectGlobals = false })())
show(luau.load("return string, counter", { environment = {}, injectGlobals = false })())
show(luau.load("return counter", { injectGlobals = false })())
show(given.value, rawget(given, "counter"), counter, getfenv(with).value, getfenv(with) == given)

-- What `compile` returns loads under any name, and yields as other code does.
local compiled = luau.compile("local n = ... return coroutine.yield(n * 2), '\255' == '\\255'")
print(type(compiled), debug.info(luau.load(compiled, "=later"), "s"))
local step = coroutine.wrap(luau.load(compiled))
print(step(21), step("back"))
for _, name in { "optimizationLevel", "coverageLevel", "debugLevel" } do
	print(luau.load(luau.compile("return 1 + 1", { [name] = 2 }))(), fails(luau.compile, "", { [name] = 3 }):match("'.*got 3"))
	print(fails(luau.compile, "", { [name] = -1 }) ~= false, fails(luau.compile, "", { [name] = {} }) ~= false)
end

for _, arguments in { {}, { {} }, { "", 1 }, { "", { environment = 1 } }, { "", { debugName = {} } } } do
	print(fails(luau.load, table.unpack(arguments)) ~= false)
end
print(fails(luau.compile) ~= false, fails(luau.compile, "", "O2") ~= false)
