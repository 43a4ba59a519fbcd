--!strict
-- The operands and results of metamethods.

local V = {}
V.__index = V
type V = typeof(setmetatable({} :: { x: number }, V))
function V.new(x: number): V return setmetatable({ x = x }, V) end
function V.__add(a: V, b: V): V return V.new(a.x + b.x) end
function V.__mul(a: V, k: number): V return V.new(a.x * k) end
function V.__div(a: V | number, k: V | number): V return V.new(1) end
function V.__unm(a: V): V return a end
function V.__lt(a: V, b: V): boolean return true end
function V.__concat(a: V, b: string): string return b end
function V.__len(a: V): number return 1 end
function V.__eq(a: V, b: V): boolean return true end
function V.__call(a: V, n: number): string return "" end
local v = V.new(1)
print(v + v)
print(v + 2) -- error: could not be applied
print(2 + v) -- error: could not be applied
print(v * 2)
print(2 * v)
print(v * v) -- error: Operator '*' could not be applied to operands of types V and V
print(v * "s") -- error: could not be applied
print(2 / v, v / 2)
print(v / true) -- error: could not be applied
print(v - v) -- error: Operator '-' could not be applied to operands of types V and V
print(v % 2) -- error: could not be applied
print(-v, #v)
print(v < v)
print(v < 1) -- error: cannot be compared
print(v > "s") -- error: cannot be compared
print(v <= v) -- error: Types 'V' and 'V' cannot be compared with relational operator <=
print(v .. "s")
print("s" .. v)
print(v .. 1) -- error: could not be applied
print(v .. v) -- error: Operator '..' could not be applied to operands of types V and V
print(v == 1) -- error: Cannot compare unrelated types 'V' and 'number' with '=='
print(v("s")) -- error: Type 'string' could not be converted into 'number'
v += 1 -- error: could not be applied
v *= 2
local _: number = v * 2 -- error: Type 'V' could not be converted into 'number'
local function _(o: V?, u: V | number)
	print(o + v) -- error: Operator '+' could not be applied to operands of types V? and V
	print(v + o) -- error: Operator '+' could not be applied to operands of types V and V?
	print(u * 2) -- error: could not be applied
	print(u + v) -- error: could not be applied
end

type M = setmetatable<{ c: number }, { __add: ((M, M) -> M) & ((M, number) -> number), __sub: (M, M) -> M, __index: (M, string) -> number, __newindex: (M, string, number) -> (), __iter: (M) -> (() -> (number?, string)) }>
local function _(m: M)
	local _: number = m + 1
	local _: string = m + 1 -- error: Type 'number' could not be converted into 'string'
	print(m + "s") -- error: could not be applied
	print(m - 1) -- error: could not be applied
	print(m - v) -- error: Operator '-' could not be applied to operands of types M and V
	print(m * 2) -- error: could not be applied
	print(-m) -- error: Operator '-' could not be applied to operand of type M
	print(m < m) -- error: Types 'M' and 'M' cannot be compared with relational operator <
	local _: string = m.foo -- error: Type 'number' could not be converted into 'string'
	m.bar = "s"
	for i, s in m do local _: number = s end -- error: Type 'string' could not be converted into 'number'
end

local mt = { __add = function(a: any, b: number): number return b end }
local o = setmetatable({}, mt)
print(o + "s") -- error: could not be applied
print(o + 1)
print({} + 1) -- error: could not be applied
local t = {}
print(t .. "s") -- error: could not be applied
local function _(a: vector, n: number?, s: string, b: boolean, i: integer, u: unknown)
	print(a + 1) -- error: could not be applied
	print(n + 1) -- error: could not be applied
	print(s + 1) -- error: could not be applied
	print(b .. s) -- error: could not be applied
	print(s < 1) -- error: cannot be compared
	print(i + i) -- error: could not be applied
	print(u + 1) -- error: could not be applied
	print(#u) -- error: Operator '#' could not be applied to operand of type unknown
	print(n < 1) -- error: cannot be compared
	print(a * s) -- error: could not be applied
	print(a < a) -- error: cannot be compared
	print(#n) -- error: Operator '#' could not be applied to operand of type number?
end

do
	local Vec = {}
	Vec.__index = Vec
	type Vec = setmetatable<{ x: number }, typeof(Vec)>
	function Vec.new(x: number): Vec return setmetatable({ x = x }, Vec) end
	function Vec.__sub(a: Vec, b: Vec): Vec return a end
	function Vec.__mul(a: Vec, b: number | Vec): Vec return a end
	function Vec.__le(a: Vec, b: Vec): boolean return true end
	function Vec.__idiv(a: Vec, b: number): Vec return a end
	function Vec.__pow(a: Vec, b: number): Vec return a end
	function Vec.__tostring(a: Vec): string return "" end
	function Vec.len(a: Vec): number return (a - a).x end
	local w = Vec.new(1)
	print(w - 1) -- error: could not be applied
	print(w * 2 - w, 2 * w, w * w, w // 2, w ^ 2)
	print(w * "2") -- error: could not be applied
	print(w >= 1) -- error: cannot be compared
	print(w ^ w) -- error: could not be applied
	print(w + w) -- error: could not be applied
	print(-w) -- error: Operator '-' could not be applied to operand of type Vec
	print(#w)
	print(w .. "") -- error: could not be applied
	print((w - w).y) -- error: Key 'y' not found in table 'Vec'
	print(w - { x = 1 }) -- error: could not be applied
	w -= 1 -- error: could not be applied
	w() -- error: Cannot call a value of type Vec
	local _: add<Vec, Vec> = w -- error: Type function instance add<Vec, Vec> is uninhabited
	local _: sub<Vec, Vec> = 1 -- error: could not be converted
	local _: mul<Vec, string> = w -- error: Type function instance mul<Vec, string> is uninhabited
end
