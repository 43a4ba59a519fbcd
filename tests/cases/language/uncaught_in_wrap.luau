-- An error that leaves a wrapped coroutine is traced from the caller, not from inside.
--# exit: 1
local generate = coroutine.wrap(function()
	coroutine.yield(1)
	error("exhausted")
end)
print(generate())
print(generate())
