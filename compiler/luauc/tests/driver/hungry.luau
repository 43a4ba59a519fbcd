-- Uses memory in the way that its argument names, and then shows that there is room again.
local function hoard(make)
	return function()
		local all = {}
		for i = 1, 1e9 do
			all[i] = make(i)
		end
	end
end

local tasks = {
	wide = hoard(function() return { {} } end),
	short_strings = hoard(function(i) return "s" .. i end),
	long_strings = hoard(function(i) return string.rep("x", 1e5) .. i end),
	classes = hoard(function(i) return setmetatable({}, { __index = { size = i } }).size and setmetatable({}, {}) end),
}

local weak = { __mode = "v" }
tasks.weak_tables = hoard(function() return setmetatable({}, weak) end)

tasks.coroutines = hoard(function()
	local resume = coroutine.wrap(function() coroutine.yield() end)
	resume()
	return resume
end)

function tasks.list()
	local list
	for i = 1, 1e9 do
		list = { { i }, list, { i } }
	end
	return list
end

function tasks.keys()
	local set = {}
	for i = 1, 1e9 do
		set[i + 0.5] = true
	end
end

-- Little but the list of metatables grows.
function tasks.metatables()
	local newest = {}
	while true do
		newest = setmetatable({}, newest)
	end
end

function tasks.loadstring()
	return loadstring(string.rep("a=a+1 ", 2e6))
end

-- It carries on while all that it has made is still alive.
function tasks.stubborn()
	local all
	local function fill()
		while true do
			all = { all, setmetatable({}, {}), table.create(600) }
		end
	end
	for _ = 1, 4 do
		pcall(fill)
		pcall(string.find, "text", "(x)")
		pcall(string.rep, fill)
	end
	all = nil
	-- As on the official VM, an allocation that fails does not collect and try again.
	collectgarbage("collect")
end

-- Nothing here needs a second copy of the text.
function tasks.long_text()
	local text = string.rep("0x", 9e7)
	assert(tonumber(text) == nil and not pcall(function() return vector.zero[text] end))
end

function tasks.garbage()
	local recent = {}
	for i = 1, 1e6 do
		recent[i % 1000 + 1] = { table.create(100, i), function() return i end, [`k{i}`] = true }
	end
end

function tasks.million()
	local threads, sum = {}, 0
	for i = 1, 1e6 do
		threads[i] = coroutine.wrap(function(n)
			coroutine.yield()
			return n
		end)
		threads[i](i)
	end
	for _, resume in threads do
		sum += resume()
	end
	return sum
end

local name = ...
local ok, result = pcall(tasks[name])
print(name, ok, result and string.match(result, "[^:]*$"):match("^ ?(.*)"), #table.create(1e6, 0))
