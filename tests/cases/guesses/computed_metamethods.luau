-- No metamethod's name appears in this source, so their absence from it proves nothing.
local function event(name) return string.rep("_", 2) .. name end
local function with(name, handler, object)
	return setmetatable(object or {}, { [event(name)] = handler })
end

local function polynomial(x, y)
	local result = 0
	for _ = 1, 30 do
		result = (x * y + x) / 2 - y % 3
	end
	return result
end
local symbolic = {}
for _, name in { "add", "sub", "mul", "div", "mod" } do
	symbolic[event(name)] = function(a, b)
		local function text(v) return if type(v) == "table" then v.text else v end
		return setmetatable({ text = `{name}({text(a)},{text(b)})` }, symbolic)
	end
end
local x = setmetatable({ text = "x" }, symbolic)
print(polynomial(4, 5), polynomial(x, 5).text, polynomial(4, x).text, polynomial(4, 5))

local function repeated(operation, usual, unusual)
	local results = {}
	for i = 1, 60 do
		local result = operation(if i == 40 then unusual else usual)
		if i >= 39 and i <= 41 then table.insert(results, tostring(result)) end
	end
	print(table.concat(results, " "))
end
local function constant(value) return function() return value end end
repeated(function(v) return -v end, 1, with("unm", constant("negated")))
repeated(function(v) return v ^ 2 end, 3, with("pow", constant("raised")))
repeated(function(v) return v // 2 end, 3, with("idiv", constant("floored")))
repeated(function(v) return "<" .. v .. ">" end, "s", with("concat", constant("joined")))
repeated(function(v) return #v end, { 1 }, with("len", constant(99)))
repeated(function(v) return v.field end, {}, with("index", constant("found")))
repeated(function(v) v.field = 1; return v.field end, {}, with("newindex", constant(nil)))
repeated(function(v) return v(-1) end, math.abs, with("call", constant("called")))
repeated(function(v) return v < v end, 1, with("lt", constant(true)))
repeated(function(v) return v <= v end, 1, with("le", constant(false)))
repeated(function(v) return v == v end, {}, with("eq", constant(false)))
repeated(function(v) return `{v}` end, 1, with("tostring", constant("shown")))
repeated(function(v) return getmetatable(v) end, {}, with("metatable", "hidden"))
repeated(function(v)
	for _, item in v do return item end
end, { "plain" }, with("iter", function() return next, { "custom" } end, { "raw" }))

-- An operator whose result is unused still runs, and may change what the loop reads.
local state = { count = 0 }
local counting = with("mul", function() state.count += 1; return 0 end)
local function effects(v)
	local seen = 0
	for _ = 1, 50 do
		local _ = v * 2
		seen += state.count
	end
	return seen
end
print(effects(1), effects(counting), state.count)

local weak = with("mode", "v")
coroutine.wrap(function() weak[1] = {} end)()
collectgarbage("collect")
print(weak[1])
