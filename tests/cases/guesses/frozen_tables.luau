-- A table is frozen in the middle of a loop that writes to it; the writes before that stay.
local function attempt(write, t, freezeAt)
	local done = 0
	local ok, message = pcall(function()
		for i = 1, 60 do
			if i == freezeAt then table.freeze(t) end
			write(t, i)
			done = i
		end
	end)
	print(ok, message, done, t.x, t[1], #t)
end
for _, write in {
	function(t, i) t.x = i end,
	function(t) t.x += 1 end,
	function(t) t.x = t.x end,
	function(t) t.absent = nil end,
	function(t, i) t[1] = i end,
	function(t, i) t[#t + 1] = i end,
	function(t, i) t["k" .. i] = i end,
	function(t, i) table.insert(t, i) end,
	function(t, i) rawset(t, "x", i) end,
	function(t) setmetatable(t, nil) end,
} do
	attempt(write, { 0, x = 0 }, 0)
	attempt(write, { 0, x = 0 }, 30)
end

local function point(x) return { x = x, y = 0 } end
local function advance(points)
	for _, p in points do
		p.y += p.x
	end
end
local points = {}
for i = 1, 40 do points[i] = point(i) end
advance(points)
table.freeze(points[25])
print(pcall(advance, points))
print(points[24].y, points[25].y, points[26].y, table.isfrozen(point(1)))
points[25] = table.clone(points[25])
advance(table.freeze(points))
print(points[24].y, points[25].y, points[26].y)

local function scaleInPlace(values: { number }, alias: { number })
	for i = 1, #values do
		values[i] *= 2
		if i == 20 then table.freeze(alias) end
	end
end
local values = table.create(40, 1)
scaleInPlace(values, {})
print(pcall(scaleInPlace, values, values))
print(values[20], values[21])

-- Freezing is shallow, and leaves __newindex and a changing metatable at work.
local meta = { __index = { inherited = 1 } }
local frozen = table.freeze(setmetatable({ inner = { n = 0 } }, meta))
local total = 0
for i = 1, 40 do
	frozen.inner.n += 1
	total += frozen.inner.n + frozen.inherited
	if i == 20 then meta.__index = { inherited = 1000 } end
end
meta.__newindex = function(_, key) print("diverted", key) end
print(total, pcall(function() frozen.added = 1 end))
print(pcall(function() frozen.inner = 1 end))
