-- Checks and reads that no iteration changes leave the loop.
local function f(t)
	local sum = 0
	for i = 1, 9 do sum += t.scale * t.items[i] end
	return sum
end
-- The store may be to the same table, so the read stays.
local function aliased(t, other)
	for i = 1, 9 do other.scale = t.scale + i end
end
return f, aliased

--# after: reuse
--# not: GetField
--# check: loop b
--# check: GetField "scale"
--# after: hoist
--# count 1: = GetIndex
--# check: GetField "scale"
--# check: GetField "items"
--# check: loop b
--# not: GetField
--# check: = GetIndex
--# not: = Get
--# after: hoist aliased
--# not: GetField
--# check: loop b
--# check: GetField "scale"
