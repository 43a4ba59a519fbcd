-- The table functions that read, copy and make tables.
local function try(f, ...) print(select(2, pcall(f, ...))) end

local mixed = { "a", 2, "c", 4.5, [0] = "zero", [-1] = "minus", [6] = true }
for _, case in { { "", 1, 4 }, { ", ", -1, 2 }, { 0, 3, 3 }, { "-", 3, 2 }, { "-", 4, 5 }, { "-", 6, 6 } } do
	try(table.concat, mixed, unpack(case))
end
print(table.concat({}), table.concat({ "", "a", "", "" }, ","), table.concat({ "ab", "cdefg", "0123456789", ("z"):rep(40) }, "--"))

try(table.unpack, { 1, 2, 3 })
try(table.unpack, { 1, 2, 3 }, 3, 5)
try(table.unpack, mixed, -1, 1)
try(unpack, { [2 ^ 31 - 1] = "last" }, 2 ^ 31 - 2, 2 ^ 31 - 1)
try(unpack, {}, 1, 1e7)
try(unpack, {}, -2 ^ 31, 2 ^ 31 - 1)
print(select("#", unpack({}, 2, 1)), select("#", unpack(table.create(7000, 0))), table.pack().n, table.pack(nil, nil).n)

local always = { __eq = function() return true end }
local long = string.rep("x", 50)
local haystack = { 1, -0, long, vector.one, 5i, false, setmetatable({}, always), 1, 0 / 0, nil, "beyond" }
for _, needle in { 1, 0, string.rep("xx", 25), vector.create(1, 1, 1), 5i, false, setmetatable({}, always), 0 / 0, "beyond" } do
	print(table.find(haystack, needle), table.find(haystack, needle, 2), table.find(haystack, needle, 11))
end
try(table.find, {}, 1, 0)

print(#table.create(3, "x"), #table.create(3), #table.create(0, 1), table.getn({ 1, 2 }))
try(table.create, -1)
print(table.maxn({}), table.maxn({ 1, [7.5] = 1, [-9] = 1, key = 1 }))
print(table.foreach({ only = 1 }, function(key, value) return key .. value end), table.foreach({ 1 }, print))
print(table.foreachi({ 5, 6, 7 }, function(index, value) return if value > 5 then index else nil end))

local original = table.freeze(setmetatable({ 1, 2, name = "n", [true] = "t" }, { __index = { inherited = 1 } }))
local copy = table.clone(original)
copy[1], copy.name = "changed", nil
print(table.isfrozen(original), table.isfrozen(copy), original[1], original.name, copy[2], copy[true], copy.inherited)
try(table.clone, setmetatable({}, { __metatable = 1 }))
try(table.freeze, setmetatable({}, { __metatable = 1 }))
