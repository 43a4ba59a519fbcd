-- The product of two records is never made: its metamethod is inlined, and its fields are read where they were stored.
local Pair = {}
Pair.__index = Pair
local function pair(x, y)
	local self = setmetatable({}, Pair)
	self.x, self.y = x, y
	return self
end
function Pair.__mul(a, factor) return pair(a.x * factor, a.y * factor) end
function Pair:sum() return self.x + self.y end
local function f(list)
	local total = 0
	for i = 1, #list do total += (list[i] * i):sum() end
	return total
end
print(f({ pair(1, 2) }))

--# after: phis
--# count 1: NewTable
--# after: escape
--# count 0: NewTable
--# count 0: SetField
--# count 0: Call
--# check: GetMetamethod "__mul"
--# check: new(
