-- Tables and closures that fast code does without must be whole, and be one object, when a wrong guess needs them.
local Pair = {}
Pair.__index = Pair
local function pair(x, y)
	local self = setmetatable({}, Pair)
	self.x = x
	self.y = y
	return self
end
function Pair.__add(a, b) return pair(a.x + b.x, a.y + b.y) end
function Pair.__unm(a) return pair(-a.x, -a.y) end
function Pair.__mul(a, b)
	if type(a) == "number" then return pair(a * b.x, a * b.y) end
	return pair(a.x * b, a.y * b)
end
function Pair:dot(other) return self.x * other.x + self.y * other.y end

-- These give their argument back, by a way on which the compiler expects a number, or a pair.
local numbers, records = { n = 1 }, { r = pair(1, 2) }
local function disguised(value)
	numbers[("N"):lower()] = value
	return numbers.n
end
local function opaque(value)
	records[("R"):lower()] = value
	return records.r
end

local function work(list, change)
	local total = 0
	for i = 1, #list do
		if i == 3 and change then change() end
		local scaled = 2 * list[i]
		local alias = scaled
		total += (-(scaled + list[i] * 0.5)):dot(alias)
	end
	return total
end
local function pairs4(third) return { pair(1, 2), pair(3, 4), third or pair(5, 6), pair(7, 8) } end
local function try(name, list, change)
	local saved = table.clone(Pair)
	print(name, pcall(work, list, change))
	table.clear(Pair)
	for key, value in saved do Pair[key] = value end
end
local function set(key, value) return function() Pair[key:lower()] = value end end

try("plain", pairs4())
try("text", pairs4(pair(disguised("5"), 6)))
try("missing", pairs4(pair(5, disguised(false))))
try("no metatable", pairs4(opaque({ x = 1, y = 2 })))
try("other add", pairs4(), set("__ADD", function(a) return a end))
try("no negation", pairs4(), set("__UNM", nil))
try("other method", pairs4(), set("DOT", function(a, b) return if rawequal(a, b) then 0 else a.x - b.y end))
try("index function", pairs4(), set("__INDEX", function() return function(a) return a.x end end))
try("no index", pairs4(), set("__INDEX", nil))
try("hooked stores", pairs4(), set("__NEWINDEX", function(t, key, value) rawset(t, key, value + 1) end))
try("plain again", pairs4())

-- A metamethod cannot yield, even once its inlined form has been left.
local yielding = setmetatable({}, { [("__MUL"):lower()] = function() return coroutine.yield(1) end })
print(coroutine.resume(coroutine.create(function() return work(pairs4(pair(disguised(yielding), 1))) end)))

local function identity(values)
	local kept = {}
	for i = 1, #values do
		local tuple = { i, i + 1 }
		local record = { first = i, place = vector.create(i, 0, 0) }
		record.later = i * 2
		local same = record
		local sum = values[i] + tuple[2] + same.first + record.later + record.place.x
		kept[i] = sum
	end
	return table.concat(kept, " ")
end
print(identity({ 1, 2, 3 }), identity({ 1, disguised("2"), 3 }))

local function apply(action, value) return action(value) + action(value + 1) end
local function closures(values)
	local total = 0
	for i = 1, #values do
		local offset = values[i]
		total += apply(function(value) return value * offset + i end, i)
	end
	return total
end
print(closures({ 1, 2, 3 }), closures({ 1, disguised("2"), 3 }), pcall(closures, { 1, disguised({}) }))

-- A field that is `nil` is looked up in the metatable.
local defaults = { __index = { size = 10 } }
local function sizes(list)
	local total = 0
	for i = 1, 3 do total += setmetatable({ size = list[i] }, defaults).size end
	return total
end
print(sizes({ 1, 2, 3 }), sizes({ 1, nil, 3 }))
