-- The coroutine library: each function on a coroutine in each state.
local function suspended()
	local thread = coroutine.create(function(...) return coroutine.yield(...) end)
	coroutine.resume(thread)
	return thread
end
local function ended(body)
	local thread = coroutine.create(body)
	coroutine.resume(thread, "failure", 0)
	return thread
end

local main = coroutine.running()
local states = {
	function() return coroutine.create(math.max) end, suspended, function() return ended(type) end,
	function() return ended(error) end, coroutine.running, function() return main end,
}
coroutine.wrap(function()
	for _, make in states do
		print(coroutine.status(make()), coroutine.resume(make(), 1, 2, 3, 4, 5))
		local thread = make()
		print("", pcall(coroutine.close, thread))
		print("", coroutine.status(thread), pcall(coroutine.close, thread))
	end
end)()

local echo = coroutine.wrap(coroutine.yield)
print(echo(1, nil), echo(2, 3))
print(pcall(function() echo() end))
print(pcall(function() coroutine.wrap(error)("text") end))
print(select(2, pcall(coroutine.wrap(error), { code = 7 })).code)
print(coroutine.isyieldable(), pcall(coroutine.isyieldable))
table.sort({ 1, 2 }, function() print(coroutine.isyieldable(), coroutine.wrap(coroutine.isyieldable)()) end)
print(select("#", coroutine.wrap(function(...) coroutine.yield(...) end)(unpack(table.create(500, 0)))))
