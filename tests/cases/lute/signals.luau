--# no-oracle: the expected output comes from reading Lute's source and tests
--# no-windows: it sends Unix signals
local process = require("@lute/process")
local task = require("@lute/task")

local counts = { first = 0, second = 0, other = 0 }
local function listen(signal, name)
	return process.onSignal(signal, function()
		counts[name] += 1
	end)
end
local function send(signal, name, count)
	process.run({ "sh", "-c", `kill -{signal} {process.pid()}` })
	for _ = 1, 2000 do
		if counts[name] < count then
			task.wait(0.005)
		end
	end
	task.wait()
	print(counts.first, counts.second, counts.other)
end

local first, second, other = listen("SIGTERM", "first"), listen("SIGTERM", "second"), listen("SIGUSR1", "other")
send("TERM", "second", 1)
send("USR1", "other", 1)
first:close()
first:close()
send("TERM", "second", 2)
second:close()
other:close()
first = listen("SIGTERM", "first")
send("TERM", "first", 2)
first:close()

-- Only Windows has it, so this one does not keep the program running.
print(typeof(process.onSignal("SIGBREAK", print)))
for _, name in { "SIGKILL", "SIGCHLD", "SIGSEGV", "TERM" } do
	print(pcall(process.onSignal, name, print))
end
