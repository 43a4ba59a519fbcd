-- A hash part with objects as keys, or whose keys come and go, has another form. It changes in the midst of use.
local function summary(t)
	local count, total = 0, 0
	for key, value in t do
		assert(t[key] == value and rawget(t, key) == value)
		count, total = count + 1, total + value
	end
	local stepped, key = 0, next(t)
	while key ~= nil do
		stepped, key = stepped + 1, next(t, key)
	end
	return `{count} {stepped} {total} {#t}`
end

local objects = {}
for i = 1, 100 do
	objects[i] = if i % 3 == 0 then {} elseif i % 3 == 1 then buffer.create(1) else coroutine.create(print)
end

local long = string.rep("long", 20)
local others: { any } = { "name", 1, 2, 0, 2.5, true, long, vector.one, 7i, -0 }
for _, size in { 1, 4, 5, 17, 100 } do
	local set = {}
	for i = 1, size do
		set[objects[i]] = i
	end
	local lines = { summary(set) }
	for index, key in others do
		set[key] = 1000 * index
		table.insert(lines, summary(set))
	end
	print(table.concat(lines, ", "))
	print(set[0], set[-0], set[string.rep("long", 20)], set[vector.create(1, 1, 1)], set[7i], set[0 / 0], set[{}])
end

-- Entries go while it is walked, come back, and are cleared and copied.
local set = {}
for i, object in objects do
	set[object] = i
end
for key, value in set do
	set[key] = if value % 2 == 0 then nil else value + 1
end
print(summary(set))
local key = next(set)
while key do
	set[key] = if set[key] % 4 == 0 then nil else set[key]
	key = next(set, key)
end
for i = 1, 50 do
	set[objects[i]] = 1
end
local copy = table.clone(set)
table.clear(set)
print(summary(set), summary(copy))
set[1], set[objects[9]], copy[objects[1]] = 5, 6, nil
print(summary(set), summary(copy), pcall(next, copy, {}))

-- A queue slides until its form changes, and then turns into an array.
local queue, first = {}, 1000
for last = first, 40000 do
	queue[last] = last
	if last - first > 20 then
		queue[first], first = nil, first + 1
	end
end
print(summary(queue))
for i = 1, 200 do
	queue[i] = i
end
table.sort(queue, function(a, b)
	queue[-a] = b - b
	return a > b
end)
print(queue[1], queue[200], queue[first], queue[first - 1], #queue)

-- The collector takes entries out of it.
local weak = setmetatable({}, { __mode = "k" })
for round = 1, 20 do
	for i = 1, 10 do
		weak[{}], weak[objects[round]] = i, round
	end
	collectgarbage()
end
print(summary(weak))

-- An error in a metamethod leaves no trace in the count of nested calls.
local proxy = setmetatable({}, {
	__index = function(self, depth)
		return if depth == 0 then error("bottom", 0) else self[depth - 1]
	end,
})
local outcomes = coroutine.wrap(function()
	for _ = 1, 5 do
		coroutine.yield(pcall(function()
			return proxy[150]
		end))
	end
end)
for _ = 1, 5 do
	print(outcomes())
	print(coroutine.resume(coroutine.create(function()
		return proxy[150]
	end)))
end
