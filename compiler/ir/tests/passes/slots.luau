-- The fields that are used together tell which constructor made a table, and so which slot each is likely in.
local function area(box) return box.width * box.height end
local function width(any) return any.width end
print(area, width, { x = 0, width = 1, height = 2 }, { width = 3 }, { depth = 1, y = 2, width = 4 })
return { area, width }

--# after: slots area
--# check: likely slot 1
--# check: likely slot 2
--# after: slots width
--# count 0: likely slot
