-- Only one constructor's tables seem to reach each access. These then lose their shape, or gain a metatable, unseen.
local function show(ok, ...)
	print(if ok then "ok" else string.match(..., ": (.*)"), select(if ok then 1 else 2, ...))
end
local function library(name)
	return (_G :: any)[name] or (table :: any)[name] or ({ rawset = rawset, setmetatable = setmetatable })[name]
end

local Shape = {}
Shape.__index = Shape
function Shape:area() return self.width * self.height end

local function plain(width) return { width = width, height = 2, at = vector.one } end
local function object(width) return setmetatable({ height = 3, width = width }, Shape) end

local function usePlain(box)
	box.height = 5
	box.at += vector.one
	return box.width, box.height, box.at, box.label
end
local function useObject(box)
	box.width += 1
	return box:area()
end

local changes = {
	function() end,
	function(box) pcall(library("clear"), box) end,
	function(box) pcall(library("freeze"), box) end,
	function(box) pcall(library("insert"), box, "element") end,
	function(box) pcall(library("rawset"), box, "wid" .. "th", nil) end,
	function(box) pcall(library("rawset"), box, "lab" .. "el", "added") end,
	function(box) pcall(library("rawset"), box, "ar" .. "ea", function() return "own" end) end,
	function(box)
		for index = 1, 300 do pcall(library("rawset"), box, "key" .. index, index) end
	end,
	function(box)
		pcall(library("rawset"), box, "wid" .. "th", nil)
		pcall(library("setmetatable"), box, { __index = { width = 9, label = "inherited", area = type } })
	end,
	function(box)
		pcall(library("clear"), box)
		pcall(library("setmetatable"), box, { __index = function(_, name) return #name end, __newindex = function(_, name) print(name) end })
	end,
}
for _, change in changes do
	local first, second = plain(7), object(4)
	for _ = 1, 2 do
		show(pcall(usePlain, first))
		show(pcall(useObject, second))
		change(first)
		change(second)
	end
end

-- One vector serves several stores, each of which has its own slot.
local function particle(x)
	local made = {}
	made.at = vector.create(x, 0, 0)
	made.speed = vector.create(0, 0, 0)
	made.force = vector.create(0, 0, 0)
	made.spin = vector.create(0, 0, 0)
	return made
end
local particles = {}
for x = 1, 2 do particles[x] = particle(x) end
for _, made in particles do print(made.at, made.speed, made.force, made.spin) end
