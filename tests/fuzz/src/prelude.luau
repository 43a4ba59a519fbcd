local part, part_count = ...
local round, trace = 0, {}
local function show(value, depth)
	local kind = type(value)
	if kind == "table" and depth > 0 then
		local parts = {}
		for key, item in next, value do
			parts[#parts + 1] = show(key, 0) .. "=" .. show(item, depth - 1)
		end
		table.sort(parts)
		return "{" .. table.concat(parts, ",") .. "}"
	elseif kind == "buffer" then
		return `{buffer.readu32(value, 0)}:{buffer.readu32(value, 4)}:{buffer.readu32(value, 8)}`
	elseif kind == "string" then
		-- An odd value that was interpolated may have been a table.
		return (string.gsub(value, ": 0x%x*", ": address"))
	end
	return if kind == "table" or kind == "function" or kind == "thread" then kind else tostring(value)
end
-- Values that pass through these two are hidden from the compiler's guesses.
local hidden = { rawset, function(...) return ... end, setmetatable }
local put, pass = hidden[1], hidden[2]
local function emit(...)
	if #trace < 400 then
		for index = 1, select("#", ...) do
			trace[#trace + 1] = show((select(index, ...)), 2)
		end
		trace[#trace + 1] = ";"
	end
end
-- The guesses about all that is given to `emit` itself run together.
local report = pass(emit)
-- Changes a table in one of six ways, or else not at all, without the compiler's guesses seeing it.
local alter = pass(function(target, key, way)
	if way == 1 then
		table.freeze(target)
	elseif way == 2 or way == 3 then
		local meta = {}
		put(target, key, nil)
		put(meta, "__index", { [key] = 9 })
		put(meta, "__newindex", if way == 3 then function(_, name) emit("newindex", name) end else nil)
		hidden[3](target, meta)
	elseif way <= 6 then
		put(target, if way == 4 then "extra" elseif way == 5 then true else key, "8")
	end
end)
local odd = {}
local function refresh()
	local meta, store = {}, { 1, 2, 3 }
	local function hook(name, result)
		put(meta, "_" .. "_" .. name, function(_, b)
			emit(name, type(b))
			return result
		end)
	end
	for index, name in { "add", "sub", "mul", "div", "idiv", "mod", "pow", "unm", "len", "call" } do
		hook(name, index % 4 + 1)
	end
	for _, name in { "lt", "le", "eq" } do
		hook(name, round % 2 == 0)
	end
	hook("concat", "joined")
	hook("tostring", "odd")
	put(meta, "__index", function(_, key) emit("index", key) return store[key] or 2 end)
	put(meta, "__newindex", function(_, key, value) emit("newindex", key) store[key] = value end)
	put(meta, "__iter", function() return ipairs({ 7, 8.5 }) end)
	local values = {
		hooked = hidden[3]({}, meta), other = hidden[3]({}, meta), digits = "3", word = "w", half = 2.5, zero = -0, nan = 0 / 0,
		big = 2 ^ 53, no = false, frozen = table.freeze({ 4, 5, 6 }), mixed = { 1, "2", 3.5 }, heir = hidden[3]({}, { __index = store }),
		many = function(a) return a, { round }, "m" .. round end, none = function() end,
	}
	for name, value in values do
		put(odd, name, value)
	end
end
local function run(number, case)
	if part and number % part_count ~= tonumber(part) then
		return
	end
	for index = 1, 6 do
		round, trace = index, {}
		refresh()
		local thread = coroutine.create(case)
		repeat
			emit(coroutine.resume(thread, index, index * 1.5, "r" .. index))
		until coroutine.status(thread) == "dead"
		print("case" .. number, index, (string.gsub(table.concat(trace, " "), "[^ -~]", string.byte)))
	end
end
