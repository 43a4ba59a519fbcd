-- Follows the text of a .config.luau, which has become the function `configuration`. It prints "aliases" and then each
-- name and value, or "error" and a message, with a zero byte after each.

local function check(condition, message)
	if not condition then
		error(message, 0)
	end
end

local function aliases()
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

	local fields = "aliases\0"
	for name, value in next, defined do
		check(type(name) == "string", 'configuration keys in "aliases" table must be strings')
		check(type(value) == "string", 'configuration values in "aliases" table must be strings')
		fields ..= `{name:split("\0")[1]}\0{value:split("\0")[1]}\0`
	end
	return fields
end

local succeeded, fields = pcall(aliases)
print("\0\0luauc\0" .. if succeeded then fields else `error\0{fields}\0`)
