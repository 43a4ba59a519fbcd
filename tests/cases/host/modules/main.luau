--# no-oracle: the expected output is that of Lune 0.11.1
local task = require("@lune/task")

shared, _G.note = "from main", "in _G"
local main = coroutine.running()
task.spawn(function()
	print("first", require("./slow").value)
end)
local value = require("./slow").value
task.wait(0.01)
print("second", value, defined())
print(require("@lune/task") == task, main == coroutine.running())
