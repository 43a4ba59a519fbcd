-- const bindings and const functions: scope, capture, and that only the binding is fixed.
const LIMIT = 3
const first, second: string = 1, "two"
const function pair() return "left", "right" end
const left, right, absent = pair()
print(LIMIT, first, second, left, right, absent)

const settings = { depth = 1 }
settings.depth += 1
settings.added = true
print(settings.depth, settings.added, table.isfrozen(settings))

const function factorial(n: number): number
	return if n <= 1 then 1 else n * factorial(n - 1)
end
print(factorial(10))

local readers = {}
for i = 1, LIMIT do
	const doubled = i * 2
	readers[i] = function() return doubled + LIMIT end
end
print(readers[1](), readers[2](), readers[3]())

do
	const LIMIT = LIMIT * 10
	print(LIMIT)
	local LIMIT = LIMIT
	LIMIT += 1
	print(LIMIT)
end
print(LIMIT)

local function spread(...)
	const a, b = ...
	return b, a
end
print(spread(1))
local turns = 0
repeat
	turns += 1
	const done = turns == 2
until done
print(turns)

local const = function(value) return value end
print(const "a call", const(1))
