-- Tables from different constructors are kept apart, even where they pass through one small helper.
local function first(list) return list[1] end
local points, labels = { { x = 1, value = 2 } }, { { value = "text" } }
local function total() return first(points).value + 1 end
local function missing() return first(labels).x end

local function either(record) return record.x end
local function same(record) return record.value end
for _ = 1, 2 do
	print(pcall(total), pcall(missing))
	print(pcall(either, points[1]), pcall(either, { value = 3, x = 4 }))
	print(pcall(same, points[1]), pcall(same, { y = 3, value = 4 }))
end

--# after: slots total
--# check: number = GetField "value" v4  ; one shape
--# after: slots missing
--# check: one shape  ; no metatable
--# after: slots either
--# count 0: slot
--# after: slots same
--# check: ; slot 1  ;
