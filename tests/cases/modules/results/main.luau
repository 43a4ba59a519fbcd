local counts = require("./counts")
print(counts == require("./counts"), counts == require("./sub/../counts"))

-- Only nil is not remembered.
print(require("./gives_false"), require("./gives_false"), counts.gives_false)
print(require("./gives_nil"), require("./gives_nil"), counts.gives_nil)

print(pcall(require, "./gives_none"))
print(pcall(require, "./gives_two"))
print(pcall(require, "./yields"))
print(pcall(require, "./throws_table"))
print(#select(2, pcall(require, "./throws_long")))
print(pcall(require, "./bad_syntax"))
for _ = 1, 2 do
	print(pcall(function()
		local _ = require("./throws")
	end))
end
print(counts.throws)

-- A module has its own globals and coroutine, and gets no arguments.
shared_name = "main"
local surroundings = require("./sub/surroundings", "unused")
print(shared_name, surroundings.before, surroundings.read(), surroundings.count)
print(surroundings.thread ~= coroutine.running(), coroutine.status(surroundings.thread), surroundings.caller)
print(coroutine.wrap(surroundings.load)())
