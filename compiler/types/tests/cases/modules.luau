--!strict
-- Values and types from other modules.

local shapes = require("./shapes")

local point: shapes.Point = { x = 5, y = 6 }
local flat: shapes.Point = { x = 5 } -- error: missing field 'y'
local path: shapes.List<shapes.Point> = { point, 1 } -- error: could not be converted into 'Point'
local private: shapes.Private = "" -- error: Unknown type 'shapes.Private'
shapes.length(point)
shapes.length(1) -- error: Type 'number' could not be converted into 'Point'
shapes.width(point) -- error: Key 'width' not found
shapes.extra = 1 -- error: Cannot add property 'extra'
