-- What weak tables lose in a full collection, and what they keep.
local function count(t)
	local total = 0
	for _ in t do total += 1 end
	return total
end
-- Objects are made in a coroutine that then ends, so that no stale register of the official VM holds one.
local function thenCollect(body)
	coroutine.wrap(body)()
	collectgarbage("collect")
end

local kept = {}
local values = setmetatable({}, { __mode = "v" })
thenCollect(function()
	local unique = {}
	values[1], values[2], values.table, values.kept = {}, kept, {}, kept
	values.closure, values.thread = function() return unique end, coroutine.create(print)
	values.buffer, values.userdata = buffer.create(8), newproxy()
	values.string, values.number, values.vector = string.rep("s", 100), 1.5, vector.create(1, 2, 3)
	values.integer, values.builtin = integer.create(7), print
end)
print(count(values), values[1], values[2] == kept, values.table, values.closure, values.thread, values.buffer)
print(#values.string, values.number, values.vector, values.integer, values.builtin == print)

local keys = setmetatable({}, { __mode = "k" })
thenCollect(function()
	for i = 1, 20 do keys[{}] = i end
	keys[kept], keys[1], keys[string.rep("k", 3)], keys[vector.create(1, 2, 3)] = { "strong" }, {}, {}, {}
end)
print(count(keys), keys[kept][1], type(keys[1]), type(keys.kkk))

-- There are no ephemerons: a value keeps its own weak key alive.
local cyclic = setmetatable({}, { __mode = "k" })
thenCollect(function()
	local key = {}
	cyclic[key] = { key }
end)
print(count(cyclic))

local both = setmetatable({}, { __mode = "kv" })
thenCollect(function()
	local a, b = {}, {}
	a.other, b.other = b, a
	both[a], both[kept], both[b], both.name = kept, b, a, kept
end)
print(count(both), both.name == kept)

local meta = {}
local late = setmetatable({}, meta)
thenCollect(function() late.item = {} end)
print(count(late))
thenCollect(function() meta.__mode = "v" end)
print(count(late))
thenCollect(function()
	meta.__mode = nil
	late.item = {}
end)
print(count(late))

local watch, holders = setmetatable({}, { __mode = "v" }), {}
thenCollect(function()
	local captured, suspended, metatable, key = {}, {}, {}, {}
	watch.captured, watch.suspended, watch.metatable, watch.key = captured, suspended, metatable, key
	holders.closure = function() return captured end
	holders.thread = coroutine.create(function(value)
		coroutine.yield()
		return value
	end)
	coroutine.resume(holders.thread, suspended)
	holders.object, holders.set = setmetatable({}, metatable), { [key] = true }
end)
for _, name in { "closure", "thread", "object", "set" } do
	local before = count(watch)
	thenCollect(function() holders[name] = nil end)
	print(name, before, count(watch))
end
