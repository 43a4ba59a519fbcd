-- Runs a .config.luau. It returns "settings" and then each key of a .luaurc and its value, or "error" and a message,
-- with a zero byte after each.

local configuration = ...

local function check(condition, message)
	if not condition then
		error(message, 0)
	end
end

local function field(key, value)
	return `{key:split("\0")[1]}\0{tostring(value):split("\0")[1]}\0`
end

-- Only `luauc check` looks at these, so it is also what finds fault with them.
local function checkerFields(luau)
	local fields = ""
	for own, key in { languagemode = "languageMode", linterrors = "lintErrors", typeerrors = "typeErrors" } do
		fields ..= if rawget(luau, own) == nil then "" else field(key, rawget(luau, own))
	end
	local globals, lint = rawget(luau, "globals") or {}, rawget(luau, "lint") or {}
	for _, name in next, if type(globals) == "table" then globals else { globals } do
		fields ..= field("globals", name)
	end
	if type(lint) ~= "table" then
		return fields .. field("lint", lint)
	end
	for name, isOn in next, lint do
		local entry = field(`lint/{name}`, isOn)
		fields = if name == "*" then entry .. fields else fields .. entry
	end
	return fields
end

local function report()
	local thread = coroutine.create(configuration)
	local results = table.pack(coroutine.resume(thread))
	local succeeded, settings = results[1], results[2]
	check(succeeded, settings)
	check(coroutine.status(thread) == "dead", "configuration execution cannot yield")
	check(results.n == 2, "configuration must return exactly one value")
	check(type(settings) == "table", "configuration did not return a table")
	local luau = rawget(settings, "luau") or {}
	check(type(luau) == "table", 'configuration value for key "luau" must be a table')
	local defined = rawget(luau, "aliases") or {}
	check(type(defined) == "table", 'configuration value for key "aliases" must be a table')

	local fields = "settings\0" .. checkerFields(luau)
	for name, value in next, defined do
		check(type(name) == "string", 'configuration keys in "aliases" table must be strings')
		check(type(value) == "string", 'configuration values in "aliases" table must be strings')
		fields ..= field(`aliases/{name}`, value)
	end
	return fields
end

local succeeded, fields = pcall(report)
return if succeeded then fields else `error\0{fields}\0`
