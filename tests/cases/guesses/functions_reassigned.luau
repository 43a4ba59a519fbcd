-- Globals, upvalues and fields that hold functions are reassigned while a loop is calling them.
function step(x) return x + 1 end
local function helper(x) return x + 1 end
local module = {}
function module.step(x) return x + 1 end

local function replaceAll(replacement)
	step, helper, module.step = replacement, replacement, replacement
end
local function run(replacement)
	local a, b, c = 0, 0, 0
	for i = 1, 100 do
		a, b, c = step(a), helper(b), module.step(c)
		if i == 50 then replaceAll(replacement) end
	end
	return a, b, c
end
print(run(function(x) return x + 100 end))
print(run(math.sqrt))
print(run(function(...) return select("#", ...) .. "", "extra" end))
print(run(setmetatable({}, { __call = function(_, x) return x - 1 end })))
print(pcall(run, 5))

function fibonacci(n) return if n < 2 then n else fibonacci(n - 1) + fibonacci(n - 2) end
print(fibonacci(12))
local plain, calls = fibonacci, 0
function fibonacci(n)
	calls += 1
	return plain(n)
end
print(fibonacci(12), calls)

local function early() return definedLater(1) end
print(pcall(early))
function definedLater(x) return x end
print(pcall(early))

-- The callee is read before its arguments run.
local function current(_) return "old" end
local function swap() current = function() return "new" end end
print(current(swap()), current())

local floor = math.floor
local function roundAll()
	local total = 0
	for i = 1, 100 do
		total += floor(i + 0.5)
		if i == 50 then floor = math.ceil end
	end
	return total
end
print(roundAll(), roundAll())

local function kinds()
	local numbers = 0
	for i = 1, 100 do
		if type(i) == "number" then numbers += 1 end
		for _ in ipairs({ 1, 2 }) do numbers += 1000 end
		if i == 30 then
			type = function() return "shadowed" end
			ipairs = function() return next, {} end
		end
	end
	return numbers
end
print(kinds())

local rate = 1
local resume = coroutine.wrap(function()
	local total = 0
	for i = 1, 100 do
		total += rate
		if i == 50 then coroutine.yield() end
	end
	return total
end)
resume()
rate = "10"
print(resume())
