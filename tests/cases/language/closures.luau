-- Upvalues: sharing, outliving their scope, nesting, and being changed while the owner still runs.
local function counter(count)
	return function() count += 1; return count end, function() return count end
end
local bumpA, readA = counter(0)
local bumpB, readB = counter(100)
bumpA(); bumpA(); bumpB()
print(readA(), readB())

local function nest(a)
	return function(b)
		return function(c)
			a += 1
			b += 10
			return a + b + c
		end
	end
end
local shared = nest(0)
local left, right = shared(0), shared(1000)
print(left(0), left(0), right(0), left(0))

local late
local function readLate() return late end
print(readLate())
late = "assigned after the capture"
print(readLate())

local shadowed = "outer"
local function readShadowed() return shadowed end
local shadowed = "inner"
print(readShadowed(), shadowed)

local isEven, isOdd
function isEven(n) return n == 0 or isOdd(n - 1) end
function isOdd(n) return n ~= 0 and isEven(n - 1) end
print(isEven(10), isOdd(10))

local notRecursive = function() return notRecursive end
print(notRecursive())
local function countdown(n) return if n == 0 then "original" else countdown(n - 1) end
local original = countdown
countdown = function() return "replacement" end
print(original(0), original(1))

local survivor
pcall(function()
	local state = { "before the error" }
	survivor = function() return state[1] end
	state = { "at the error" }
	error("leave")
end)
collectgarbage("collect")
print(survivor())

local function perFrame(depth, readers)
	local mine = depth
	readers[depth] = function() return mine end
	if depth < 3 then
		perFrame(depth + 1, readers)
	end
	mine *= 10
	return readers
end
local readers = perFrame(1, {})
print(readers[1](), readers[2](), readers[3]())

local peek, poke
local resume = coroutine.wrap(function()
	local inside = 1
	peek, poke = function() return inside end, function(value) inside = value end
	coroutine.yield()
	inside += 1
	coroutine.yield(inside)
end)
resume()
poke(41)
print(resume(), peek())
resume = nil
collectgarbage("collect")
poke(peek() + 1)
print(peek())
