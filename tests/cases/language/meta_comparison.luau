-- __eq, __lt and __le: when they are called, in which operand order, and what becomes of their results.
local calls = {}
local function flush(...)
	print(table.concat(calls, " "), "=>", ...)
	table.clear(calls)
end
local function logged(event, test)
	return function(a, b)
		table.insert(calls, `{event}({a.n},{b.n})`)
		return test(a.n, b.n)
	end
end
local eq = logged("eq", function(a, b) return a == b and "truthy" end)
local lt = logged("lt", function(a, b) return if a < b then 0 else nil end)
local le = logged("le", function(a, b) return a <= b end)

local full = { __eq = eq, __lt = lt, __le = le }
local one, two, otherOne = setmetatable({ n = 1 }, full), setmetatable({ n = 2 }, full), setmetatable({ n = 1 }, full)
flush(one == two, one ~= two, one == otherOne, one ~= otherOne)
flush(one < two, one > two, one <= two, one >= two)
flush(not (one < two), not (one >= two), if two > one then "yes" else "no")
flush(one == one, rawequal(one, otherOne))
flush(one == 1, one == nil, one == "1", one == { n = 1 })

-- Both operands must have the same function, though not the same metatable.
local sharing = setmetatable({ n = 1 }, { __eq = eq, __lt = lt })
local foreign = setmetatable({ n = 1 }, { __eq = function() return true end, __lt = function() return true end })
flush(one == sharing, sharing < two, one == foreign)
flush(pcall(function() return one < foreign end))
flush(pcall(function() return one < { n = 2 } end))
flush(pcall(function() return one < 2 end))
flush(pcall(function() return 2 <= one end))

-- Without __le, a <= b is not (b < a).
local onlyLess = { __lt = lt }
local three, four = setmetatable({ n = 3 }, onlyLess), setmetatable({ n = 4 }, onlyLess)
flush(three <= four, three >= four, three <= three)

local never = setmetatable({}, { __eq = function() return false end })
flush(never == never, never ~= never)

-- Table keys ignore __eq.
local keyed = { [one] = "found" }
flush(keyed[one], keyed[otherOne])

local proxy = newproxy(true)
getmetatable(proxy).__eq = function() return true end
flush(proxy == newproxy(true), proxy == proxy, proxy == one)
