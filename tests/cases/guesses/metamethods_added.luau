-- A metatable gains and loses metamethods after its instances exist and have been used in a loop.
local meta = {}
local object, twin = setmetatable({ 1, 2, present = 1 }, meta), setmetatable({}, meta)
local diverted = 0
local changes = {
	function() meta.__index = { absent = 10, [3] = 100 } end,
	function() meta.__index = function() return 1000 end end,
	function() meta.__newindex = function() diverted += 1 end end,
	function() meta.__len = function() return 50 end end,
	function() meta.__eq = function() return true end end,
	function() object.present = nil end,
	function() meta.__index, meta.__len = nil, nil end,
	function() table.clear(meta) end,
	function() setmetatable(object, { __index = function() return -1 end }) end,
	function() setmetatable(object, nil) end,
}
local function run()
	local reads, stored, length, equal = 0, 0, 0, 0
	for i = 1, 20 * (#changes + 1) do
		reads += (object.present or 0) + (object.absent or 0) + (object[3] or 0)
		object.scratch = i
		stored += if rawget(object, "scratch") then 1 else 0
		rawset(object, "scratch", nil)
		length += #object
		equal += if object == twin then 1 else 0
		if i % 20 == 0 then
			print(i // 20, reads / 20, stored, diverted, length / 20, equal)
			reads, stored, diverted, length, equal = 0, 0, 0, 0, 0
			local change = changes[i // 20]
			if change then change() end
		end
	end
end
run()

-- The stores of a constructor must notice a __newindex that the class gains later.
local Point = {}
Point.__index = Point
function Point.new(x, y)
	local self = setmetatable({}, Point)
	self.x = x
	self.y = y
	return self
end
local function build()
	local total = 0
	for i = 1, 90 do
		local point = Point.new(i, 1)
		total += point.x + (point.y or 0.5)
		if i == 30 then
			Point.__newindex = function(self, key, value) rawset(self, key, value * 2) end
		elseif i == 60 then
			Point.__newindex = function(self, key, value) if key == "x" then rawset(self, key, value) end end
		end
	end
	return total
end
print(build())

-- A field that a constructor sets to nil is absent, and a read that runs code may change the other fields.
local function make(value) return setmetatable({ value = value, count = 0 }, {
	__index = function(self) self.count += 1; return 0.25 end,
}) end
local total = 0
for i = 1, 60 do
	local item = make(if i % 20 == 0 then nil else i)
	total += item.count + item.value + item.count * 1000
end
print(total)

local function fill(list, hookAt)
	for i = 1, 40 do
		list[i] = i
		if i == hookAt then setmetatable(list, { __newindex = function() end }) end
	end
	return #list
end
print(fill({}, 0), fill({}, 10), fill(table.create(40), 10), fill(table.create(40, 0), 10))
