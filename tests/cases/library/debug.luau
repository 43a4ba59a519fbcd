-- debug.info and debug.traceback on levels, functions and other coroutines.
local function try(f, ...) print(select(2, pcall(f, ...))) end

local function inner(level, _)
	local source, line, name, parameters, is_vararg = debug.info(level, "slna")
	return `{source} {line} {name} {parameters} {is_vararg}`
end
local object = {}
function object:outer(level, ...)
	return (inner(level))
end
for level = 0, 4 do print(level, object:outer(level)) end
print(inner(object.outer), inner(print), inner(function() end))

local function own() return debug.info(1, "f") end
print(own() == own, debug.info(own, "f") == own, debug.info(0, "f") == debug.info, select("#", debug.info(1, "")))
for _, case in { { 1, "x" }, { 1, "nn" }, { -1, "n" }, { 1 }, { "text", "n" }, { 99, "n" } } do try(debug.info, unpack(case)) end

local function trace(...) return (debug.traceback(...)) end
print(trace())
print(trace("message", 2))
print(trace(12, 99))
print(select(2, pcall(trace, nil, 0)))
try(debug.traceback, "", -1)
try(debug.traceback, {})

local function pause() coroutine.yield() end
local function fail() error("stop") end
local thread = coroutine.create(function()
	pause()
	fail()
end)
for _ = 1, 3 do
	print(coroutine.status(thread), debug.info(thread, 0, "n"), debug.info(thread, 1, "nl"))
	print(debug.traceback(thread), debug.traceback(thread, "from 2", 2))
	coroutine.resume(thread)
	-- Another coroutine takes the stack that it ran on.
	coroutine.wrap(pause)()
end
coroutine.close(thread)
print(debug.traceback(thread) == "", debug.info(coroutine.running(), 1, "l"))
