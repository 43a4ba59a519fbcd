--!strict
-- A module for the case `modules`.

export type Point = { x: number, y: number }
export type List<T> = { T }
type Private = string

local shapes = {}

function shapes.length(point: Point): number
	return math.sqrt(point.x ^ 2 + point.y ^ 2)
end

return shapes
