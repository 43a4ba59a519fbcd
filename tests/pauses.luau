-- Shows the longest of many short frames, each of which replaces a little of a large heap.
-- With an argument, it runs only the heap of that name.
local only = ...
local seed = 1
local function random(limit: number): number
	seed = seed * 48271 % 2147483647
	return seed % limit + 1
end

local function report(name: string, frames: number, build: () -> () -> ())
	if only and only ~= name then return end
	local change, worst, total = build(), 0, 0
	for _ = 1, frames do
		local start = os.clock()
		for _ = 1, 2000 do
			change()
		end
		local took = os.clock() - start
		worst, total = math.max(worst, took), total + took
	end
	print(string.format("%-12s longest frame %6.1f ms, all frames %5.2f s", name, worst * 1000, total))
end

local function array(count: number, make: (number) -> any)
	return function()
		local live = {}
		for i = 1, count do
			live[i] = make(i)
		end
		return function()
			local at = random(count)
			live[at] = make(at)
		end
	end
end

report("records", 4000, array(4_000_000, function(i) return { id = i, name = "n" .. i } end))
report("fields", 4000, function()
	local live = {}
	for i = 1, 2_000_000 do
		live[i] = { id = i, position = { i, 0 } }
	end
	return function()
		local at = random(2_000_000)
		live[at].position = { at, 1 }
	end
end)
report("strings", 3000, array(3_000_000, function() return "s" .. random(2 ^ 30) end))
report("closures", 3000, array(3_000_000, function(i)
	return function() i += 1 end
end))
report("coroutines", 300, array(200_000, function(i)
	local thread = coroutine.create(function() coroutine.yield({ i }) end)
	coroutine.resume(thread)
	return thread
end))
report("hash", 2500, function()
	local live = {}
	for i = 1, 2_000_000 do
		live["k" .. i] = { i }
	end
	return function()
		local at = random(2_000_000)
		live["k" .. at] = { at }
	end
end)
report("weak", 2500, function()
	local live, cache = {}, setmetatable({}, { __mode = "v" })
	local function put(at)
		live[at] = { at }
		cache[at * 7] = live[at]
	end
	for i = 1, 2_000_000 do
		put(i)
	end
	return function() put(random(2_000_000)) end
end)
