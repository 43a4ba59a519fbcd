local unused, _quiet, written, added = 1, 2, 3, 4
written = 5
added += 1
local module = require("./nothing")
local onlyTypes = require("./nothing")
local field = require("./nothing").field
local inTypeof = 1
type Both = onlyTypes.Thing | typeof(inTypeof)
local function idle() end
local function recursive() recursive() end
const fixed = 1

local empty
local later
local short, missing = 1
local open, filled = ...
function later() end
print(empty, empty, short, missing, open, filled)

local twice, twice = 1, 2
local _, _ = twice, twice
local object = {}
function object:method(self, a,
	a)
	local a = a
	local twice = self
	return a, twice, _
end

do
	local closed = 1
	print(closed)
end
local closed = function()
	local closed = 2
	return closed
end
for closed = 1, 2 do
	for closed, closed in object do
		print(closed)
	end
	print(closed)
end
repeat
	local object = closed
until object
local function _loops(index)
	for index = 1, index do
		print(index)
	end
	for outer = 1, 2 do
		for outer = 1, 2 do
			print(outer)
		end
	end
end

total = 1
local total, table = total, table
print(total, table)

function object.method() end
local function again() end
local function again() end
if again then
	function object.method() end
end
