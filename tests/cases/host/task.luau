--# no-oracle: the expected output is that of Lune 0.11.1
local task = require("@lune/task")

local timer = task.delay(0, print, "cancelled delay")
task.defer(function(...)
	print("deferred", select("#", ...), ...)
	task.defer(print, "deferred again")
end, 1, nil, nil)
local spawned = task.spawn(function(word)
	print("spawned", word)
	print("resumed with", coroutine.yield())
end, "first")
print(task.spawn(spawned, "this", "and this") == spawned, coroutine.status(spawned), typeof(timer))
task.spawn(spawned)
task.cancel(timer)
task.cancel(task.spawn(function()
	task.wait(0.001)
	print("cancelled wait")
end))
print(task.wait(0.02) >= 0.02, task.wait() > 0, task.wait(-1) > 0)

local main, order = coroutine.running(), {}
for index = 1, 50 do
	task.delay(0, function(value)
		table.insert(order, value)
		if #order == 50 then
			task.defer(main, "woken")
		end
	end, index)
end
print(coroutine.yield(), #order)

local early = coroutine.create(function()
	print("protected wait", pcall(function()
		return task.wait(0.02) >= 0.02
	end))
	task.spawn(main)
end)
print(coroutine.resume(early))
coroutine.yield()

print("wrapped wait", select("#", coroutine.wrap(function()
	task.wait()
	task.spawn(main)
end)()))
print("plain yield", select("#", coroutine.resume(coroutine.create(coroutine.yield))))
coroutine.yield()

print(pcall(task.spawn, 1) or pcall(task.cancel, coroutine.running()) or pcall(task.wait, {}) or "refused")
task.delay(0.01, print, "after the main chunk")
coroutine.yield()
print("never")
