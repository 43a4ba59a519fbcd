-- Methods change on the class, the base class and the instance while a loop is calling them.
local Base = {}
Base.__index = Base
function Base:value() return 1 end
function Base:twice() return self:value() * 2 end
local Derived = setmetatable({}, Base)
Derived.__index = Derived
function Derived.new() return setmetatable({ id = 7 }, Derived) end
local Other = { value = function() return 9 end, twice = function() return -1 end }
Other.__index = Other

local object, bystander = Derived.new(), Derived.new()
local name = ("eulav"):reverse()
local changes = {
	function() function Base:value() return 2 end end,
	function() function Derived:value() return 3 end end,
	function() object.value = function(self) return self.id end end,
	function() object.value = nil end,
	function() Derived[name] = function() return 4 end end,
	function() rawset(Derived, name, nil) end,
	function() rawset(Base, name, function() return 5 end) end,
	function() for i = 1, 100 do Base["filler" .. i] = i end end,
	function() Base.value = setmetatable({}, { __call = function() return 6 end }) end,
	function() setmetatable(Derived, Other) end,
	function() setmetatable(Derived, Base) end,
	function() Derived.__index = Other end,
	function() Derived.__index = function(_, key) return Base[key] end end,
	function() setmetatable(object, Other) end,
}
local function run()
	local total, others = 0, 0
	for i = 1, 20 * (#changes + 1) do
		total += object:value() + object:twice() * 100
		others += bystander:value()
		if i % 20 == 0 then
			print(i // 20, total / 20, others / 20)
			total, others = 0, 0
			local change = changes[i // 20]
			if change then change() end
		end
	end
end
run()

local Lazy = {}
Lazy.__index = Lazy
function Lazy:get()
	Lazy.get = function() return 10 end
	return 1
end
local function useLazy(clearAt)
	local lazy, total = setmetatable({}, Lazy), 0
	for i = 1, 50 do
		total += lazy:get() + lazy:get()
		if i == clearAt then table.clear(Lazy) end
	end
	return total
end
print(useLazy(0), pcall(useLazy, 25))

-- One constructor, run twice, makes two classes that look alike.
local function class(answer)
	local new = {}
	new.__index = new
	function new:answer() return answer end
	return setmetatable({}, new)
end
local instances, total = { class(1), class(100), class(10000) }, 0
for i = 1, 90 do
	total += instances[i % 3 + 1]:answer()
end
print(total)

local Config = { scale = 1, apply = function(x) return x + 1 end }
local function patch(target) target.scale, target.apply = 10, math.sqrt end
total = 0
for i = 1, 100 do
	total += Config.apply(16) * Config.scale
	if i == 50 then patch(Config) end
end
print(total)
