-- getfenv and setfenv.
local function try(f, ...) print(select(2, pcall(f, ...))) end

value = "module"
local own = getfenv()
print(own.value, own == getfenv(1), own == getfenv(0), own == getfenv(print), own == _G, rawget(own, "print"), own.print == print)
own.added = "through the table"
print(added)

local function read() return value end
local function make() return function() return value end end
local earlier = make()
print(setfenv(read, { value = "replaced" }) == read, read(), getfenv(read).value)
setfenv(make, { value = "inherited" })
print(earlier(), make()())

local function switch_caller(environment) setfenv(2, environment) end
local function switched()
	local before = math.floor(1.5)
	switch_caller({ math = { floor = function() return "not the builtin" end } })
	written = true
	return before, math.floor(1.5), print
end
print(switched())
print(written, getfenv(switched).written)

local log = {}
setfenv(function() first = second end, setmetatable({}, {
	__index = function(_, name) return name end,
	__newindex = function(_, name, new) table.insert(log, `{name}={new}`) end,
}))()
print(log[1])

coroutine.wrap(function()
	setfenv(0, { value = "thread" })
	print(getfenv(0).value, value, coroutine.wrap(function() return getfenv(0).value end)())
end)()
print(getfenv(0).value)

for _, case in { { -1, {} }, { 50, {} }, { print, {} }, { 1, {} }, { read }, { "x", {} } } do try(setfenv, unpack(case)) end
try(getfenv, -1)
try(getfenv, 50)
