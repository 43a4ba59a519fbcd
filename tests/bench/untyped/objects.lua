-- Shapes in a class hierarchy: method calls, inheritance, and short-lived objects with operators.
local function class(base)
	local new = setmetatable({}, base)
	new.__index = new
	return new
end

local Point = {}
Point.__index = Point

function Point.new(x, y)
	return setmetatable({ x = x, y = y }, Point)
end

function Point.__add(a, b)
	return Point.new(a.x + b.x, a.y + b.y)
end

function Point:scaled(factor)
	return Point.new(self.x * factor, self.y * factor)
end

local Shape = class()

function Shape:move(dt)
	self.centre = self.centre + self.velocity:scaled(dt)
	if math.abs(self.centre.x) > 100 then
		self.velocity = self.velocity:scaled(-1)
	end
end

function Shape:moment()
	return self:area() * self.centre.x
end

local Circle = class(Shape)

function Circle.new(centre, velocity, radius)
	return setmetatable({ centre = centre, velocity = velocity, radius = radius }, Circle)
end

function Circle:area()
	return math.pi * self.radius * self.radius
end

local Rectangle = class(Shape)

function Rectangle.new(centre, velocity, width, height)
	local self = setmetatable({}, Rectangle)
	self.centre = centre
	self.velocity = velocity
	self.width = width
	self.height = height
	return self
end

function Rectangle:area()
	return self.width * self.height
end

local Square = class(Rectangle)

function Square.new(centre, velocity, side)
	return setmetatable(Rectangle.new(centre, velocity, side, side), Square)
end

local kinds = { Circle, Rectangle, Square }
local shapes = {}
for i = 1, 300 do
	shapes[i] = kinds[i % 3 + 1].new(Point.new(i % 50, i % 20), Point.new(i % 7 - 3, i % 5 - 2), i % 4 + 1, i % 6 + 1)
end

local STEPS = 6000
local checksum = 0
for _ = 1, STEPS do
	for _, shape in ipairs(shapes) do
		shape:move(0.125)
		checksum = checksum + shape:moment()
	end
end
print(string.format("%.3f", checksum))
