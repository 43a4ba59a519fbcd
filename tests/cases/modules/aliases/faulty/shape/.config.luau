return { luau = { aliases = { a = 1 } } }
