--# no-oracle: the expected output comes from reading Lute's source and tests
local task = require("@lute/task")
local time = require("@lute/time")

task.defer(print, "deferred", 1)
print(coroutine.status(task.spawn(print, "spawned", 2)))
task.deferSelf()
print("after the deferred")

local thread = coroutine.create(function(...)
	print("started", ...)
	print("resumed", coroutine.yield())
end)
print(task.spawn(thread, "a") == thread)
print(task.resume(thread, "b", nil) == thread)
print(pcall(task.resume, thread))
print(pcall(task.resume, print))
print(pcall(task.spawn))
print(pcall(task.defer, 1))
print(pcall(task.delay, "1", print))

local main = coroutine.running()
coroutine.close(task.delay(0, print, "cancelled"))
task.delay(time.duration.milliseconds(1), print, "sooner", nil)
task.delay(0.02, main, "later")
print(coroutine.yield())
print(task.wait(0.01) >= 0.01, task.wait(time.duration.milliseconds(5)) >= 0.005, task.wait() >= 0)

-- This is reported, and the program succeeds.
task.spawn(error, "in a task", 0)
task.defer(print, "the program waits for this")
