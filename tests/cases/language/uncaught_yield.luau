-- The main chunk runs in a coroutine, but a yield from it ends the program.
--# exit: 1
print("before")
pcall(coroutine.yield, 1)
print("unreached")
