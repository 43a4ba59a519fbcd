-- Stacks grow by segments, and crowds of coroutines share their first. None of that may show.
local log = { count = 0 }

-- Each has an effect before its call, which must happen once even where the call needs a new segment.
local function stores(depth, t)
	t.count += 1
	if depth == 0 then
		return coroutine.yield(t.count)
	end
	return stores(depth - 1, t) + 1
end

local function sometimes(depth, t)
	if depth % 2 == 0 then
		t.count += 1
	end
	if depth > 0 then
		return sometimes(depth - 1, t) + 1
	end
	return coroutine.yield(t.count)
end

local function many(depth, a: number, b: vector, c, d, e: number, f, g)
	if depth == 0 then
		return coroutine.yield(a + b.y + #c + d.count + e + f + g)
	end
	return many(depth - 1, a + 1, b + vector.create(0, 1, 0), c, { count = d.count + 1 }, e, f, g) + 1
end

local function varargs(depth, ...)
	if depth == 0 then
		return coroutine.yield(select("#", ...) + select(-1, ...).count)
	end
	return varargs(depth - 1, ...) + 1
end

local function protected(depth)
	if depth == 0 then
		return coroutine.yield(0)
	end
	return select(2, pcall(protected, depth - 1)) + 1
end

-- Its guess about `value` fails at every level, before its call.
local function surprised(depth, value: { count: number })
	local text = value.count + 1
	if depth == 0 then
		return coroutine.yield(text)
	end
	return surprised(depth - 1, value) + 1
end

local starts = {
	function(depth)
		return stores(depth, { count = 0 })
	end,
	function(depth)
		return sometimes(depth, { count = 0 })
	end,
	function(depth)
		return many(depth, 0, vector.zero, "abc", log, 1, 2, 3)
	end,
	function(depth)
		return varargs(depth, 1, 2, 3, 4, 5, { count = depth })
	end,
	function(depth)
		return protected(depth // 4)
	end,
	function(depth)
		return surprised(depth, { count = "7" } :: any)
	end,
}

-- All start shallow, so that they share, and then go deep.
local function crowd(count, depthOf)
	local threads, yielded, returned = {}, 0, 0
	for i = 1, count do
		threads[i] = coroutine.wrap(function()
			local own = { i }
			coroutine.yield()
			return starts[i % #starts + 1](depthOf(i)) + starts[(i + 1) % #starts + 1](depthOf(i + 1)) + own[1]
		end)
		threads[i]()
	end
	for _ = 1, 2 do
		for i = count, 1, -1 do
			yielded += threads[i](i)
		end
		collectgarbage()
	end
	for i = 1, count do
		returned += threads[i](i)
	end
	print(count, yielded, returned)
end

crowd(6, function()
	return 700
end)
crowd(600, function(i)
	return i % 90
end)

-- The full depth works in each of a crowd, and an error from the bottom leaves every segment.
local function fall(depth)
	return if depth == 0 then error("bottom", 0) else fall(depth - 1) + 1
end
local threads, caught = {}, 0
for i = 1, 300 do
	threads[i] = coroutine.wrap(function()
		while true do
			local _, message = pcall(fall, coroutine.yield())
			caught += if message == "bottom" then 1 else 0
		end
	end)
	threads[i]()
end
for i = 1, 300, 23 do
	threads[i](19000)
	threads[i](3)
end
print(caught)

-- Frames that wait in the heap and in later segments are all seen.
local deep = {}
for i = 1, 300 do
	deep[i] = coroutine.create(function()
		coroutine.yield()
		stores(150, { count = 0 })
	end)
	coroutine.resume(deep[i])
end
for _, thread in deep do
	coroutine.resume(thread)
end
for _, i in { 1, 2, 290 } do
	print(debug.info(deep[i], 151, "n"), debug.info(deep[i], 152, "l"), debug.info(deep[i], 153, "l"))
end
print(coroutine.close(deep[1]), coroutine.resume(deep[2], 0))

-- Library functions call back, and resume others, from any depth of a small stack.
local function sortsAt(depth)
	if depth > 0 then
		return sortsAt(depth - 1) .. ""
	end
	local words = { "pear", "fig", "apple" }
	table.sort(words, function(a, b)
		return coroutine.wrap(string.len)(a) < #b:gsub(".", string.upper)
	end)
	return table.concat(words, " ")
end
local seen = {}
for depth = 0, 400, 7 do
	seen[coroutine.wrap(sortsAt)(depth)] = true
end
print(next(seen), next(seen, (next(seen))))
