-- Errors in coroutines, through resume and wrap, and closing coroutines in every state.
local failing = coroutine.create(function()
	coroutine.yield("fine")
	local _ = {} + 1
end)
print(coroutine.resume(failing))
print(coroutine.resume(failing))
print(coroutine.status(failing), coroutine.resume(failing))
print(coroutine.close(failing))
print(coroutine.close(failing))

local object = {}
print(select(2, coroutine.resume(coroutine.create(error), object)) == object)
print(coroutine.resume(coroutine.create(function() error() end)))

local function call(f, ...)
	local result = f(...)
	return result
end
local wrapped = coroutine.wrap(function() error("inside") end)
print(pcall(call, wrapped))
print(pcall(call, wrapped))
print(pcall(coroutine.wrap(function() error("called by pcall") end)))
print(select(2, pcall(call, coroutine.wrap(error), object)) == object)
print(pcall(call, coroutine.wrap(function()
	call(coroutine.wrap(function() error("two deep") end))
end)))
local reentered
reentered = coroutine.wrap(function() reentered() end)
print(pcall(reentered))
print(pcall(function()
	for _ in coroutine.wrap(function()
		coroutine.yield(1)
		error("in a generator")
	end) do
	end
end))
print(xpcall(function()
	return coroutine.resume(coroutine.create(error), "not for the handler")
end, function() return "unreached" end))

local unstarted = coroutine.create(function() print("unreached") end)
print(coroutine.close(unstarted), coroutine.status(unstarted), coroutine.resume(unstarted))

local read
local suspended = coroutine.create(function()
	local state = "captured"
	read = function() return state end
	print("unreached", pcall(coroutine.yield))
end)
coroutine.resume(suspended)
print(coroutine.close(suspended), coroutine.status(suspended), read())

print(pcall(coroutine.close, coroutine.running()))
local main = coroutine.running()
print(coroutine.wrap(function() return pcall(coroutine.close, main) end)())
print(pcall(coroutine.resume, print))
print(pcall(coroutine.create, {}))
