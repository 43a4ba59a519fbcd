-- Calls each library function with random awkward arguments, and sums up its results and what it did to them.
-- A second argument prints every call, to find one that differs.
local trials, shows_calls = tonumber(... or 10), select(2, ...)
local state = 1
local function random(limit: number): number
	state = state * 48271 % 2147483647
	return state % limit + 1
end
local function one_of(...)
	local list = { ... }
	return function() return list[random(#list)] end
end

local function holey()
	local list = table.create(random(17) - 1, 0)
	local gaps = random(8)
	for i = 1, #list do
		list[i] = if random(8) < gaps and (i < #list or random(4) == 1) then nil else random(50)
	end
	return { unpack(list, 1, random(16)) }
end
local makers = {
	n = function() return random(14) - 4 end,
	N = one_of(0.5, -1.5, 31, 32, 33, 64, 255, 256, 1000, 2 ^ 31, -2 ^ 31, 2 ^ 32, 2 ^ 53, -2 ^ 63, 1e308, 1 / 0, -1 / 0),
	s = one_of("", "a", "ab,c,", "12", " 0x1f ", "%", "\0", "h\u{e9}\u{20ac}\u{10ffff}", "\xff\x80", string.rep("ab", 30)),
	t = holey,
	b = function() return buffer.fromstring(string.rep("\1\128\255", random(5) - 1)) end,
	v = function() return vector.create(random(5) - 3, random(5) / 2, random(3) - 2) end,
	i = one_of(0i, 1i, -1i, 7i, 63i, 64i, -64i, 0x4000000000000000i, integer.minsigned),
	x = one_of(true, false),
}
local any = one_of("n", "N", "s", "t", "b", "v", "i", "x", "nil")
local number = one_of("n", "n", "N")

-- The kinds of the arguments that get past a library's first checks. A dot is any number.
local usual = {
	bit32 = one_of("...", "...."),
	buffer = one_of("b..", "b...", "b.b..", "b.s.", "b.i", "s"),
	integer = one_of("ii", "iii", "iiii", "n", "sn"),
	math = one_of("..", "...", "....."),
	string = one_of("s..", "ss.", "sss.", "..."),
	table = one_of("tn", "tnn", "tsnn", "tnnn", "tnnnt", "t", "tnn"),
	utf8 = one_of("s..", "..."),
	vector = one_of("vv.", "vvv", "..."),
}
-- These give what differs among processors, runs or official releases, and those would use much memory for large numbers.
local skipped = " idiv random randomseed noise angle lerp acos asin atan atan2 cos cosh exp log log10 pow sin sinh tan tanh "
local costly = { rep = true, create = true, move = true }

local function show(value): string
	if type(value) == "table" then
		local parts = {}
		for i = -4, 24 do
			table.insert(parts, if value[i] == nil then "" else show(value[i]))
		end
		return `\{{table.concat(parts, ",")}}`
	end
	return if type(value) == "buffer" then buffer.tostring(value) elseif type(value) == "function" then "f" else tostring(value)
end
local function show_all(list): string
	local parts = {}
	for i = 1, list.n do
		parts[i] = show(list[i])
	end
	return table.concat(parts, " ")
end

local function trial(library: string, name: string): string
	local kinds, arguments = usual[library](), {}
	arguments.n = #kinds - if random(4) == 1 then 1 else 0
	for i = 1, arguments.n do
		local kind = if random(12) == 1 then any() else kinds:sub(i, i)
		kind = if kind == "." then number() else kind
		local make = makers[if kind == "N" and costly[name] then "n" else kind]
		arguments[i] = make and make()
	end
	local before = show_all(arguments)
	local results = table.pack(pcall(_G[library][name], unpack(arguments, 1, arguments.n)))
	return `{name}({before}): {show_all(results)}; {show_all(arguments)}`
end

for _, library in { "bit32", "buffer", "integer", "math", "string", "table", "utf8", "vector" } do
	local names, sum = {}, 0
	for name, value in _G[library] do
		if type(value) == "function" and not string.find(skipped, ` {name} `, 1, true) then
			table.insert(names, name)
		end
	end
	table.sort(names)
	for _, name in names do
		for _ = 1, if library == "table" then 8 * trials else trials do
			local line = trial(library, name)
			if shows_calls then
				print(string.format("%q", line))
			end
			for i = 1, #line do
				sum = (sum * 31 + line:byte(i)) % 2147483647
			end
		end
	end
	print(library, sum)
end
