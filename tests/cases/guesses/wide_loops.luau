-- Loops that are vectorised, on arrays that stop being all numbers partway, that overlap, or that have a metatable.
local function axpy(y: { number }, x: { number }, a: number, shift)
	for i = 1, #y - shift do y[i] += a * x[i + shift] end
end
local function spread(y, x)
	for i = 2, #y do y[i] = x[i - 1] * 2 end
end
local function swap(y, x)
	for i = 1, #y do y[i], x[i] = -x[i], math.sqrt(math.abs(y[i])) end
end
local function copy(y, x, count)
	for i = 1, count do y[i] = x[i] end
end
local function fill(y, value: number, count)
	for i = 1, count do y[i] = value end
end

-- The guesses do not see what these two do.
local put, attach = table.unpack({ rawset, setmetatable })
local function numbers(count)
	local all = {}
	for i = 1, count do all[i] = i * 1.5 - 4 end
	return all
end
local function show(all, count)
	local parts = {}
	for i = 1, count do parts[i] = if type(all[i]) == "table" then "table" else tostring(all[i]) end
	return table.concat(parts, " ")
end
local function try(name, loop, y, x, ...)
	local ok, message = pcall(loop, y, x, ...)
	print(name, ok or string.match(message, ": (.*)"), show(y, 14), if type(x) == "table" then show(x, 14) else x)
end

for _, count in { 0, 1, 4, 5, 8, 9, 13 } do
	try("plain", axpy, numbers(count), numbers(count), 0.1, 0)
end
local hooks = {}
put(hooks, "__" .. "mul", function() return 100 end)
local hooked = attach({}, hooks)
for _, odd in { "7", 0 / 0, math.huge, true, hooked } do
	for _, at in { 1, 6, 14 } do
		local function changed()
			local all = numbers(14)
			put(all, at, odd)
			return all
		end
		try("axpy", axpy, numbers(14), changed(), 0, 0)
		try("swap", swap, numbers(14), changed())
		try("copy", copy, numbers(14), changed(), 14)
	end
	try("factor", axpy, numbers(14), numbers(14), odd, 0)
	try("fill", function(y, _, value) fill(y, value, 14) end, numbers(14), nil, odd)
end

for _, loop in { spread, swap } do
	local same = numbers(14)
	try("one table", loop, same, same)
end
local same = numbers(14)
try("ahead", axpy, same, same, 2, 1)

local holed = numbers(14)
holed[6] = nil
try("inherited", copy, numbers(14), attach(holed, { __index = { [6] = 66 } }), 14)
local watched = numbers(14)
watched[6] = nil
try("watched", copy, attach(watched, put({}, "__" .. "newindex", function(_, key) print("new", key) end)), table.create(14, 3), 14)
try("frozen", copy, table.freeze(numbers(14)), table.create(14, 3), 14)
try("short", copy, numbers(5), numbers(9), 14)
