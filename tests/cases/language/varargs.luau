-- `...` and multiple results in every position, with nils and in bulk.
local function count(...) return select("#", ...) end
local function pass(...) return ... end
local function nothing() end

print(count(), count(nil), count(nil, nil), count(nothing()), count((nothing())), count(nothing(), nothing()))
print(pass(1, 2, 3), pass(4, 5, 6))
print((pass(1, 2, 3)))
print(pass(pass(1, nil), pass(nil, 2, nil)))
print(#{ pass(1, 2, 3) }, #{ pass(1, 2, 3), 9 }, #{ (pass(1, 2, 3)) }, #{ pass(1, 2, 3), x = 1 }, #{ 0, pass(1, 2) })

local function named(a, b, ...)
	local c, d = ...
	return a, b, c, d, count(...)
end
print(named())
print(named(1))
print(named(1, 2, 3))
print(named(1, 2, 3, 4, 5))

local function positions(...)
	print(..., "end")
	print((...), ... + 1, ... .. "!", -..., ... and "truthy", `{...}`)
	print(({ [...] = "keyed" })[1], if ... then ... else nil)
	return 0, ...
end
print(positions(1, 2, 3))

local function each(...)
	local parts = {}
	for i = 1, select("#", ...) do
		parts[i] = tostring((select(i, ...)))
	end
	return table.concat(parts, ",")
end
print(each(nil, false, 3, nil))
print(select(-1, 1, 2, 3), select(-3, 1, 2, 3))
print(count(select(4, 1, 2, 3)), count(select(100, 1)), select("2", "a", "b"), select(2.7, "a", "b", "c"))
print(pcall(function(...) return (select(0, ...)) end, 1))
print(pcall(function(...) return (select(-2, ...)) end, 1))

local function reverse(first, ...)
	if count(...) == 0 then
		return first
	end
	local rest = table.pack(reverse(...))
	rest[rest.n + 1] = first
	return table.unpack(rest, 1, rest.n + 1)
end
print(reverse(1, nil, "three", false))
local function upTo(n, ...)
	if n == 0 then
		return ...
	end
	return upTo(n - 1, "v" .. n, ...)
end
print(count(upTo(200)), (select(137, upTo(200))))
print(count(pass(table.unpack(table.create(5000, 1)))), #{ pass(string.byte(string.rep("x", 300), 1, -1)) })

-- The values stay intact while other calls, collections and yields come between.
local function survive(...)
	pass(7, 8, 9, 10)
	coroutine.yield(upTo(3))
	collectgarbage("collect")
	local a, b = ...
	return a[1], b[1], count(...)
end
local resume = coroutine.wrap(survive)
print(resume({ "x" }, { "y" }, nil))
print(resume(1, 2))

local function wide(a, b, c, d, e, f, g, h, i, j, k, l) return l, k, j, i, h, g, f, e, d, c, b, a end
print(wide(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13))
print(wide(wide(upTo(10))))
