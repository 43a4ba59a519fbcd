--# no-oracle: the expected output is that of Lune 0.11.1
--# build: --host lune
print(nil, true, 1, -0.0, 1.5, 1e21, 1e-7, 0 / 0, -math.huge, 2 ^ 53, "text", ...)
print(print, coroutine.running(), buffer.create(1), vector.one, newproxy(true))
print({}, { 1, "a\t\"b\"\n", { false } }, { b = 1, a = { { { { 1 } } } }, _c = 2, ["d e"] = 3, [1.5] = 4, [7] = 5 })
local cycle = { shared = {} }
cycle.self, cycle.again = cycle, cycle.shared
print(cycle)

local function with(metatable)
	return setmetatable({ 1 }, metatable)
end
local function name()
	collectgarbage("count")
	return "name" .. 1
end
print(with({ __tostring = name }), with({ __type = "T" }), { with({ __type = "T", __tostring = name }) })
print(with({ __tostring = error }))
warn("careful", { 1 })
print()

print(_G, _G.print, table.isfrozen(_G), (pcall(rawset, string, "x", 1)), _VERSION:match("^Lune 0%.11%.1%+%d+$") ~= nil)
for index = 1, 200 do
	_G.total = (_G.total or 0) + index
end
print(_G.total, total)
