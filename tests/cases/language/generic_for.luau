-- The generic for over tables, pairs, ipairs, next, functions, callable objects and __iter.
local function walk(...)
	local parts = {}
	for a, b, c in ... do
		table.insert(parts, `{a}={b}` .. (if c == nil then "" else `/{c}`))
	end
	return table.concat(parts, " ")
end

local list = { "a", false, "c" }
print(walk(list), walk(pairs(list)), walk(ipairs(list)), walk(next, list), walk(next, list, 1))
print(walk({}), walk({ only = 1 }), walk({ 1, 2, key = 3 }))
print(walk({ 1, nil, 3 }), "|", walk(ipairs({ 1, nil, 3, key = 4 })))
print(walk(ipairs(list), list, 1))
for key in list do print(key) end
for key, value, extra, more in pairs({ "x" }) do print(key, value, extra, more) end
for key, value, extra in ipairs({ "x" }) do print(key, value, extra) end
for key, value in next, list, 2 do print(key, value) end

local function squares(limit, n)
	if n < limit then
		return n + 1, (n + 1) ^ 2, "third", "unused"
	end
end
print(walk(squares, 3, 0))
print(walk(function(_, previous)
	if previous == nil then
		return false, "false goes on"
	end
	return nil, "nil stops"
end))
for n in squares, 3, 0, print("a fourth expression runs") do
	n *= 10
	print(n)
end
print(walk(string.gmatch("a1 b2", "(%a)(%d)")), walk(utf8.codes("aé")))
print(walk(coroutine.wrap(function()
	coroutine.yield(1, 2, 3)
	coroutine.yield(4)
end)))

local callable = setmetatable({ "ignored" }, { __call = function(_, limit, n) return squares(limit or 1, n or 0) end })
print(walk(callable), "|", walk(callable, 2, 0))

local custom = setmetatable({ "raw" }, {
	__iter = function(self) return squares, #self + 1, 0 end,
	__call = function() error("__iter comes first") end,
})
print(walk(custom), "|", walk(pairs(custom)), "|", walk(ipairs(custom)))
print(walk(setmetatable({}, { __iter = function() return next, list end })))
print(walk(setmetatable({}, { __iter = function() return callable end })))
print(pcall(walk, setmetatable({}, { __iter = function() end })))
print(pcall(walk, setmetatable({}, { __iter = function() return 5 end })))
print(pcall(walk, setmetatable({}, { __iter = function() error("no iterator") end })))
local proxy = newproxy(true)
getmetatable(proxy).__iter = function() return ipairs(list) end
print(walk(proxy))

local inheriting = setmetatable({ 1 }, { __index = { 10, 20 }, __len = function() return 2 end, __pairs = error })
print(walk(inheriting), walk(ipairs(inheriting)), walk(pairs(inheriting)))
print(pcall(function() for _ in pairs(nil) do end end))
print(pcall(function() for _ in ipairs("text") do end end))
print(pcall(function() for _ in next, 5 do end end))
print(pcall(function() for _ in next, list, "absent" do end end))

do
	local function pairs() return squares, 1, 0 end
	for a, b in pairs(list) do print("shadowed", a, b) end
end
local source = { 1, 2, 3 }
for _, value in source do
	source = nil
	print(value)
end
