-- When two evaluations of one function expression give the same object.
local function same(make)
	return make(1) == make(1)
end

local constant, object, reassigned = 5, {}, 1
reassigned += 1
local function helper() end

print("no captures", same(function() return function() end end))
print("a global", same(function() return function() return print end end))
print("a top-level constant", same(function() return function() return constant end end))
print("a top-level table", same(function() return function() return object end end))
print("a top-level function", same(function() return function() return helper() end end))
print("a reassigned local", same(function() return function() return reassigned end end))
print("a parameter", same(function(x) return function() return x end end))
print("an inner table", same(function()
	local inner = {}
	return function() return inner end
end))
print("itself", same(function()
	local function recurse() return recurse end
	return recurse
end))
print("an inner shared function", same(function()
	local function inner() end
	return function() return inner end
end))

print("different expressions", (function() end) == (function() end))
local set, distinct = {}, 0
for i = 1, 3 do
	set[function() end] = true
	set[function() return i end] = true
end
for _ in set do
	distinct += 1
end
print("keys", distinct)

local alias = helper
local holder = { helper = helper }
print(alias == helper, holder.helper == helper, rawequal(alias, holder.helper), tostring(alias) == tostring(helper))
print(math.floor == math.floor, math.floor == math.ceil, ("").len == string.len, ({ [print] = "builtin" })[print])
print(pairs({}) == pairs({}), ipairs({}) == ipairs({}), coroutine.wrap(helper) == coroutine.wrap(helper))
