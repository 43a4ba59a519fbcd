-- The global functions.
local function try(f, ...) print(select(2, pcall(f, ...))) end

try(assert, 1, nil, 3)
try(assert, false)
try(assert, nil, 42)
try(assert, false, "cut\0here")
try(function() assert(false, "from Luau") end)
print(#select(2, pcall(assert, false, string.rep("x", 600))))
for _, level in { 0, 1, 2, 50, -1 } do try(function() error("level", level) end) end
try(function() error(12.5) end)

for _, index in { "#", "#anything", 1, 3, 4, 9, -1, -3, -4, 0, "2", 1.9 } do try(select, index, "a", nil, "c") end

local guarded = setmetatable({ 1, 2 }, {
	__index = function() return "inherited" end, __newindex = error, __len = function() return 9 end,
	__eq = function() return true end, __metatable = "locked",
})
print(rawget(guarded, "k"), rawlen(guarded), rawlen("abc"), rawequal(guarded, {}), rawset(guarded, "k", 1).k)
print(getmetatable(guarded), getmetatable(1), getmetatable({}), rawequal(0 / 0, 0 / 0), rawequal(1i, 1i))
try(setmetatable, guarded, {})
try(setmetatable, {})
try(setmetatable, table.freeze({}), {})
try(rawset, {}, nil, 1)
try(rawset, {}, 0 / 0, 1)
try(rawset, math, "pi", 3)

try(next, {})
try(next, { 5 }, 1)
try(next, { only = 1 })
try(next, { 1 }, "absent")
local step, state, control = ipairs({ "a", nil, "c" })
print(control, select("#", step(state, 1)), step(state, 2))
print(select(3, pairs(state)), pairs(state) == next, pairs(state)(state))

local proxy = newproxy(true)
getmetatable(proxy).__len = function() return 7 end
getmetatable(proxy).__type = "ignored"
print(#proxy, typeof(proxy), getmetatable(newproxy()), getmetatable(newproxy(false)))
for _, value in { true, 1, 1i, "s", vector.one, {}, print, proxy, coroutine.running(), buffer.create(0) } do
	print(type(value), typeof(value), (string.gsub(tostring(value), "0x%x+$", "ADDRESS")))
end
for _, shown in { "text", 12, true } do try(tostring, setmetatable({}, { __tostring = function() return shown end })) end

print(type(gcinfo()), type(collectgarbage("count")), select("#", collectgarbage()))
try(collectgarbage, "step")
