-- Generators, a walk that yields from deep recursion, and a scheduler of many short tasks.
local function numbers(last)
	return coroutine.wrap(function()
		for i = 1, last do
			coroutine.yield(i)
		end
	end)
end

local function runningTotals(source)
	return coroutine.wrap(function()
		local total = 0
		for value in source do
			total = (total + value) % 65521
			coroutine.yield(total)
		end
	end)
end

local function visit(low, high)
	if low == high then
		coroutine.yield(low)
	else
		local middle = math.floor((low + high) / 2)
		visit(low, middle)
		visit(middle + 1, high)
	end
end

local function schedule(taskCount)
	local ready, work = {}, 0
	for id = 1, taskCount do
		ready[id] = coroutine.create(function()
			for turn = 1, id % 16 + 1 do
				work = work + turn
				coroutine.yield()
			end
		end)
	end
	while #ready > 0 do
		local waiting = {}
		for _, task in ipairs(ready) do
			assert(coroutine.resume(task))
			if coroutine.status(task) == "suspended" then
				waiting[#waiting + 1] = task
			end
		end
		ready = waiting
	end
	return work
end

local ROUNDS = 90
local checksum = 0
for _ = 1, ROUNDS do
	for total in runningTotals(numbers(20000)) do
		checksum = checksum + total
	end
	for leaf in coroutine.wrap(visit), 1, 20000 do
		checksum = checksum + leaf
	end
	checksum = checksum + schedule(2000)
end
print(string.format("%.0f", checksum))
