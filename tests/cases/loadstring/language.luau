-- The language as loaded code runs it. Each text prints what it returns.
local function run(text, ...)
	print(select(2, pcall(assert(loadstring(text, "=text")), ...)))
end

run("local a, b = ... return a + b, a - b, a * b, a / b, a // b, a % b, a ^ b, -a, a .. b, #'abc', not a", -7, 2)
run("local x = ... return x ^ 3, x ^ 2, x ^ 0.5, 2 ^ 0.5, -0, 0, 1 / -0, 0 / 0 ~= 0 / 0, -5i, 7i == 7i", 1.3)
run("local a, b = ... return a < b, a <= a, a > b, a >= b, a == b, a ~= b, 'a' < 'b', nil == false", 1, 2)
run("local n, f, t = nil, ... return n and 1, f or n, t and f or 3, (f or t) and 4, not (t and f), f and t", false, 0)
run("local x = ... return if x < 0 then 'neg' elseif x == 0 then 'zero' else 'pos', if false then 1 else 2", 0)
run("local x: number = ... type T = { x: number } const s = '%d' return `{x}% {s} {nil} {x :: any > 1}`, `{s}`", 2)
run("local function id<T>(...: T) return ... end return id<<number>>(1, 2), (id(3, 4)), id(), id(id(5, 6, 7, 8))")
run("local a, b, c = ... return select('#', ...), #{ ... }, #{ ..., 1 }, (...), c, ...", 1, nil, 3, 4, 5)
run("local function f(a, b, c, d, e, ...) return e, d, select('#', ...) end return f(1, 2, 3, 4), f(...)", 1, 2, 3, 4, 5, 6)
run("local t = { 1, 2, x = 3, [4] = 4, ['y z'] = 5, 6, x = nil, string.byte('ab', 1, 2) } return #t, t.x, t['y z'], t[4]")
run(`local t = \{ {string.rep("1, 2, 3, ", 20)} ... \} return #t, t[17], t[61], #\{ 1, nil, 3 \}, #\{ nil, nil \}`, "last")
run("local o = { n = 1 } function o:add(a, b) self.n += a + b return self end return o:add(1, 2):add(...).n, ('x'):rep(2)", 3, 4)
run("local a, b, t = 1, 2, {} a, b = b, a t[a], a, t.k = 5, 9, a a, a = 1, a + 1 local c, d = 1 return a, b, t[2], t.k, c, d")
run("local s, t = 'a', { n = 7 } s ..= 'b' .. 1 t.n //= 2 t['n'] ^= 2 g = 1 g += t.n return s, t.n, g")
run([[
	local out = {}
	for i = 10, 1, -4 do table.insert(out, i) i = 0 end
	for i = "1", 2 do table.insert(out, i) end
	for i = 1, 0 do error("never") end
	for i, v in ipairs({ 5, 6, nil, 8 }) do table.insert(out, i * v) end
	for k, v in { 7 } do table.insert(out, k + v) end
	for a, b, c in setmetatable({}, { __iter = function() return string.gmatch("xyz", "(.)(.)(.)") end }) do
		table.insert(out, c .. b .. a)
	end
	local n = 0
	while true do n += 1 if n % 2 == 0 then continue elseif n > 4 then break end table.insert(out, -n) end
	repeat local done = n > 6 n += 1 if n == 7 then continue end local skipped = { n } table.insert(out, skipped[1]) until done
	return table.concat(out, " ")
]])

-- Each pass of a loop has its own variables, and a local operand is read only when its operator runs.
run([[
	local getters, setters = {}, {}
	for i = 1, 2 do
		local own = i * 10
		getters[i], setters[i] = function() return function() return i + own end end, function(v) own = v end
	end
	setters[1](50)
	local x, o = 1, { f = function() return "old" end }
	local function change() x, o = x + 100, { f = function() return "new" end } return 1 end
	return getters[1]()(), getters[2]()(), o:f(change()), x + change(), x .. change()
]])
run([[
	local top = {}
	local function pure() return function() return top end end
	local function impure(x) return function() return x end end
	local function recursive() local function f() return f end return f end
	return pure() == pure(), impure(1) == impure(1), recursive() == recursive()()
]])
run([[
	local meta = { __call = function(_, ...) return select("#", ...) end, __len = function() return 9 end }
	for _, name in { "add", "unm", "concat", "index", "lt", "eq" } do meta["__" .. name] = function() return name end end
	local a, b = setmetatable({}, meta), setmetatable({}, meta)
	return 1 + a, -a, "x" .. "y" .. a, a.k, a < b, a >= b, a == b, #a, a(1, 2, 3, 4), vector.create(1, 2, 3).y
]])
