-- A call in the last argument gives a builtin more or fewer arguments than it seems to have.
local function spread(count: number, ...)
	return unpack({ ... }, 1, count)
end
local function each(name, compute)
	local parts = {}
	for count = 0, 3 do
		local last
		for _ = 1, 10 do last = table.pack(pcall(compute, count)) end
		for i = 2, last.n do last[i] = tostring(last[i]) end
		table.insert(parts, table.concat(last, ",", 2, last.n))
	end
	print(name, table.concat(parts, " | "))
end

each("max", function(n) return math.max(1, spread(n, 2, 9, 30)) end)
each("min", function(n) return math.min(spread(n, 5, 3, 1)) end)
each("floor", function(n) return math.floor(1.5, spread(n, 2.5, "x", {})) end)
each("log", function(n) return math.log(spread(n, 8, 2, 3)) end)
each("clamp", function(n) return math.clamp(5, spread(n, 1, 3, 0)) end)
each("band", function(n) return bit32.band(0xFF, spread(n, 0x3F, 0x1E, 0x07)) end)
each("extract", function(n) return bit32.extract(0xF6, spread(n, 1, 4, 0)) end)
each("byte", function(n) return string.byte("abc", spread(n, 2, 3, 1)) end)
each("sub", function(n) return ("abcdef"):sub(spread(n, 2, 4, 0)) end)
each("char", function(n) return string.char(spread(n, 65, 66, 67)) end)
each("type", function(n) return type(spread(n, nil, 1, 2)) end)
each("tonumber", function(n) return tonumber("11", spread(n, 2, 16, 8)) end)
each("assert", function(n) return assert(spread(n, 1, "two", 3)) end)
each("select", function(n) return select("#", spread(n)) end)
each("rawequal", function(n) return rawequal(nil, spread(n, nil, 1, 2)) end)
each("vector", function(n) return vector.create(1, spread(n, 2, 3, 4)) end)
each("insert", function(n)
	local list = { "a", "b" }
	table.insert(list, spread(n, 1, "x", "y"))
	return table.concat(list)
end)

local function maybe(i: number)
	if i % 10 == 0 then
		return i, 1000
	elseif i % 25 == 0 then
		return
	end
	return i
end
local function hot()
	local largest, truncated, items, parts = 0, 0, 0, 0
	for i = 1, 100 do
		largest += math.max(0, maybe(i))
		truncated += math.max(0, (maybe(i)) or 0)
		items += #{ maybe(i) }
		parts += math.min(math.modf(i / 4)) + select("#", math.frexp(i))
	end
	return largest, truncated, items, parts
end
print(hot())

local function forward(...) return math.max(...) end
local function fixed(a, b) return math.max(a, b) end
print(forward(1), forward(1, 5, 9), fixed(1, 5, 9), pcall(fixed, 1))
