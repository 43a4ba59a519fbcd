-- Builds tables in many ways, and prints what `pairs` and `#` show of each. The argument is the number of trials.
local trials = tonumber((...)) or 25

local seed = 1
local function random(limit: number): number
	seed = seed * 16807 % 2147483647
	return seed // 16 % limit + 1
end
local function chance(percent: number): boolean
	return random(100) <= percent
end
local function maybe(percent: number)
	return if chance(percent) then true else nil
end

local names = { "id", "name", "kind", "size", "left", "right", "parent", "colour", "owner", "level", "x", "y", "z", "n" }
local function name(): string
	return names[random(#names)]
end
local function otherKey()
	local sort = random(6)
	return if sort == 1 then chance(50) elseif sort == 2 then random(9) / 4 elseif sort == 3 then -random(5) else "k" .. random(30)
end

-- Stores with the name in the source.
local setters = {
	function(t, v) t.id = v end, function(t, v) t.name = v end, function(t, v) t.kind = v end,
	function(t, v) t.size = v end, function(t, v) t.left = v end, function(t, v) t.right = v end,
	function(t, v) t.parent = v end, function(t, v) t.colour = v end, function(t, v) t.owner = v end,
	function(t, v) t.level = v end, function(t, v) t.x = v end, function(t, v) t.y = v end,
	function(t, v) t.z = v end, function(t, v) t.n = v end,
}
local function setField(t, value)
	setters[random(#setters)](t, value)
end
local function times(limit: number, action)
	for _ = 1, random(limit) do
		action()
	end
end
local function list(count: number)
	if count > 0 then
		return maybe(85), list(count - 1)
	end
end

local Class = {}
Class.__index = Class

local ways = {}
local function way(title: string, build)
	table.insert(ways, { title, build })
end

way("optional fields", function()
	local t = {}
	t.kind = 1
	if chance(50) then t.id = 1 end
	if chance(50) then t.name = 1 end
	t.size = 1
	if chance(50) then t.left = 1 elseif chance(50) then t.right = 1 end
	if chance(50) then t.parent = 1; t.colour = 1 end
	if chance(50) then t.owner = 1 end
	if chance(20) then return t end
	t.level = 1
	t.x, t.y = 1, 2
	return t
end)
way("optional fields of a record", function()
	local t = { kind = 1, id = 2, name = nil }
	t.size = if chance(50) then 1 else nil
	t.left = chance(50) and 1 or nil
	if chance(50) then t.right = 1 end
	t.parent = 1
	if chance(50) then t.owner = 1 end
	return t
end)
way("optional fields of an object", function()
	local self = setmetatable({}, Class)
	if chance(50) then self.x = 1 else self.x = 2 end
	self.y = 1
	if chance(60) then setField(self, 1) end
	self.z = 1
	self.level = 1
	for _ = 1, random(2) - 1 do self.owner = 1 end
	self.name = 1
	return self
end)
way("fields of a cast table", function()
	local t = {} :: any
	t.left, t.right, t.parent, t.colour, t.owner = 1, 2, 3, 4, 5
	if chance(50) then t.id = 1 end
	return t
end)
way("fields out of order", function()
	local t = {}
	local function late() t.n = 1; t.level = 1 end
	for _ = 1, 8 do
		local which = random(7)
		if which == 1 then t.id = 1 elseif which == 2 then t.name = 1 elseif which == 3 then t.kind = 1
		elseif which == 4 then t.size = 1 elseif which == 5 then t.left = 1 elseif which == 6 then t.right = 1
		else late() end
	end
	return t
end)
way("fields set and removed", function()
	local t = if chance(50) then {} else { id = 1, name = 2, kind = 3 }
	times(12, function() setField(t, maybe(70)) end)
	return t
end)
way("computed names", function()
	local t = {}
	times(30, function() t[name()] = maybe(75) end)
	return t
end)
way("keys of all sorts", function()
	local t = {}
	times(40, function() t[if chance(30) then random(12) elseif chance(50) then name() else otherKey()] = maybe(80) end)
	return t
end)
way("keys in a constructor", function()
	if chance(50) then
		return { id = 1, [otherKey()] = 2, name = 3, [otherKey()] = 4, kind = 5, size = 6, 7, 8 }
	end
	return { id = 1, name = 2, kind = 3, size = 4, left = 5, right = 6, list(random(6) - 1) }
end)
way("fields and then elements", function()
	local t = { kind = 1, name = 2, size = 3, parent = 4, level = 5 }
	times(20, function() if chance(80) then table.insert(t, 1) else setField(t, 1) end end)
	return t
end)
way("elements and then fields", function()
	local t = { maybe(80), maybe(80), maybe(80), maybe(80), maybe(80) }
	times(6, function() setField(t, 1) end)
	t[random(9)] = 1
	return t
end)
way("a short loop with holes", function()
	local t = {}
	for i = 1, 12 do t[i] = maybe(70) end
	return t
end)
way("a long loop with holes", function()
	local t = {}
	for i = 1, random(70) do t[i] = maybe(80) end
	return t
end)
way("constant indices with holes", function()
	local t = {}
	t[1], t[2], t[3] = maybe(70), maybe(70), maybe(70)
	t[4] = maybe(70)
	t[5] = maybe(70)
	t[7] = maybe(70)
	return t
end)
way("a loop downwards", function()
	local t = {}
	for i = random(30), 0, -1 do t[i] = maybe(85) end
	return t
end)
way("scattered indices", function()
	local t = if chance(50) then {} else table.create(random(10), 1)
	times(40, function() t[random(24)] = maybe(75) end)
	return t
end)
way("holes made afterwards", function()
	local t, count = {}, random(40)
	for i = 1, count do t[i] = i end
	times(4, function() t[random(count)] = nil end)
	return t
end)
way("inserts and removes", function()
	local t = {}
	times(40, function()
		local which = random(5)
		if which == 1 then table.remove(t) elseif which == 2 and #t > 0 then table.remove(t, random(#t))
		elseif which == 3 then table.insert(t, random(#t + 1), 1) else table.insert(t, 1) end
	end)
	table.insert(t, 1)
	t[#t + random(3)] = 1
	return t
end)
way("moved, packed and cloned", function()
	local t = table.pack(list(random(8)))
	times(4, function() setField(t, 1) end)
	table.move({ list(5) }, 1, random(6), random(8), t)
	t = table.clone(t)
	t[otherKey()] = 1
	return t
end)
way("cleared and filled again", function()
	local t = {}
	times(12, function() t[if chance(90) then name() else otherKey()] = 1 end)
	table.clear(t)
	times(8, function() t[name()] = 1 end)
	return t
end)
way("removed during a traversal", function()
	local t = { id = 1, name = 2, kind = 3, size = 4, left = 5, right = 6, parent = 7 }
	times(4, function() setField(t, 1) end)
	for key in next, t do
		if chance(40) then t[key] = nil end
	end
	times(3, function() setField(t, 1) end)
	return t
end)

for index, each in ways do
	seed = index * 7919
	for trial = 1, trials do
		local t, keys = each[2](), {}
		for key in pairs(t) do
			table.insert(keys, tostring(key))
		end
		print(`{each[1]}: #{#t} {table.concat(keys, " ")}`)
	end
end
