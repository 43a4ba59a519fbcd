-- The table functions that add, remove and move elements.
local function show(t)
	local entries = {}
	for key, value in t do table.insert(entries, `{key}={value}`) end
	table.sort(entries)
	return table.concat(entries, " ")
end
local function edit(name, ...)
	local t = { "a", "b", "c" }
	local results = table.pack(pcall(table[name], t, ...))
	print(name, results.n - 1, if results[2] == t then "itself" else results[2], show(t))
end

edit("insert", "x")
edit("insert", nil)
edit("insert", 1, 2, 3)
edit("remove")
edit("clear")
for _, position in { 1, 2.5, 3, 4, 6, 0, -1 } do
	edit("insert", position, "x")
	edit("remove", position)
end
for _, range in {
	{ 1, 3, 2 }, { 2, 3, 1 }, { 1, 3, 4 }, { 1, 3, 9 }, { 3, 1, 1 }, { -1, 2, 1 }, { 1, 3, -1 }, { 2, 6, 1 },
	{ 1, 5000, 3 }, { -5000, 5000, -4998 }, { 1, 2, 2 ^ 31 - 1 }, { -1, 2 ^ 31 - 1, 1 },
} do
	edit("move", unpack(range))
end
print(show(table.move({ 1, 2, 3 }, 2, 3, 2, { "kept" })), select("#", table.remove({})))

local frozen = table.freeze({ 1, 2 })
for _, case in { { "insert", 1 }, { "insert", 1, 1 }, { "remove" }, { "remove", 1 }, { "clear" }, { "sort" }, { "move", 1, 1, 2 }, { "freeze" } } do
	print(case[1], pcall(table[case[1]], frozen, unpack(case, 2)))
end

-- None of them looks at metamethods.
local watched = setmetatable({}, { __index = error, __newindex = error, __len = error })
for number = 1, 40 do table.insert(watched, number // 2 + 1, number) end
for _ = 1, 30 do table.remove(watched, 3) end
print(table.concat(table.move(watched, 1, 5, 11), ","))
