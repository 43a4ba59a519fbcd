--!strict
-- Assorted mistakes, and correct code that is close to them.

local function _<T>(x: T): number return x end
local function _<T>(x: T): T return 1 end
local function _<T, U>(x: T, y: U): T return y end
local function _<T>(x: T) return x.name end -- error: Type 'T' does not have key 'name'
local function _<T>(xs: { T }): T return xs end
local function _<T>(x: T?): T return x end
local function map<T, U>(xs: { T }, f: (T) -> U): { U } return {} end
local _: { string } = map({ 1 }, function(x) return x * 2 end) -- error: Type '{number}' could not be converted into '{string}'
map({ 1 }, function(x: string) return x end) -- error: could not be converted
map({ 1 }, function(x) return x.y end) -- error: Type 'number' does not have key 'y'
local function id<T>(x: T): T return x end
local _: string = id(1) -- error: Type 'number' could not be converted into 'string'
local _ = id<<string>>(1) -- error: Type 'number' could not be converted into 'string'
local function _(u: unknown)
	print(u.x) -- error: Type 'unknown' does not have key 'x'
	local _: number = u -- error: Type 'unknown' could not be converted into 'number'
	u() -- error: Cannot call a value of type unknown
	if type(u) == "string" then local _: number = u end -- error: Type 'string' could not be converted into 'number'
	if u then local _: number = u end -- error: Type 'unknown' could not be converted into 'number'
	if type(u) ~= "string" then local _: string = u end -- error: Type 'unknown' could not be converted into 'string'
	if type(u) == "table" then local _: number = u end -- error: could not be converted
	if u ~= nil then print(u.x) end -- error: Type 'unknown' does not have key 'x'
	if type(u) == "function" then local _: number = u end -- error: Type '(...any) -> (...any)' could not be converted into 'number'
end

type Opts = { size: number?, name: string? }
local function cfg(o: Opts) end
cfg({ size = "1" }) -- error: Type 'string' could not be converted into 'number?'
cfg({ szie = 1 })
type Ev = { type: "a", n: number } | { type: "b", s: string }
local _: Ev = { type = "c" } -- error: Type '{ type: string }' could not be converted into 'Ev'
local _: Ev = { type = "a", s = "x" } -- error: is missing field
local _: { Ev } = { { type = "a", n = 1 }, { type = "b", s = 2 } } -- error: Type 'number' could not be converted into 'string'
local _: (number) -> string = function(n) return n end -- error: could not be converted
local _: (number) -> () = function(a: number, b: number) end -- error: could not be converted
local _: () -> number = function() end -- error: Type '() -> ()' could not be converted into '() -> number'
local _: () -> () = function() return 1 end -- official only
local _: (number) -> (number, number) = function(n) return n end -- error: could not be converted
local function va(...: number) end
va(1, "2") -- error: Type 'string' could not be converted into 'number'
local function _(...: string): ...number return ... end -- error: Type 'string' could not be converted into 'number'
type Signal<A...> = { fire: (self: Signal<A...>, A...) -> (), connect: (self: Signal<A...>, (A...) -> ()) -> () }
local function _(s: Signal<number, string>)
	s:fire(1, 2) -- error: Type 'number' could not be converted into 'string'
	s:fire(1) -- error: Argument count mismatch
	s:fire(1, "a", 3) -- error: Argument count mismatch
	s:connect(function(a: string) end) -- error: could not be converted
	s:connect(function(a, b) local _: number = b end) -- error: Type 'string' could not be converted into 'number'
end

local function two(a: number, b: number) return a + b end
two(1, 2, 3)
two(1) -- error: Argument count mismatch
local _, _r = pcall(two, 1, "2") -- error: Type 'string' could not be converted into 'number'
local _, r2 = pcall(two, 1, 2)
local _: string = r2 -- error: Type 'number' could not be converted into 'string'
local _: number = tonumber("1") -- error: Type 'number?' could not be converted into 'number'
local _: number = table.find({ 1 }, 1) -- error: Type 'number?' could not be converted into 'number'
local _: number = table.remove({ 1 }) -- error: Type 'number?' could not be converted into 'number'
local _: string = string.match("a", "(a)") -- error: Type 'string?' could not be converted into 'string'
local _ = ("a"):uper() -- error: Type 'string' does not have key 'uper'
local _ = string.format("%d", "s") -- error: Type 'string' could not be converted into 'number'
local _ = buffer.readu8("s", 0) -- error: Type 'string' could not be converted into 'buffer'
local _ = table.concat({ {} })
local _ = table.concat({ true }, ",")
table.sort({ 1 }, function(a, b) return a - b end) -- error: could not be converted
local _ = (1 :: number) :: string -- error: types are unrelated
local _ = ({ x = 1 } :: { x: number }) :: { x: string } -- error: types are unrelated
local _ = ("a" :: "a") :: "b" -- error: Cannot cast '"a"' into '"b"' because the types are unrelated
local _ = (two) :: (string) -> ()
type Node = { value: number, next: Node? }
local function _(n: Node) return n.next.value end -- error: Value of type 'Node?' could be nil
local function _(n: Node?) while n do n = n.next end return n.value end -- error: Value of type 'Node?' could be nil
local function _(m: { [string]: Node }) m.a.valeu = 1 end -- error: Cannot add property 'valeu' to table 'Node'
local function _(m: { ["a" | "b"]: number }) m.c = 1 end -- error: Cannot add property 'c' to table '{ ["a" | "b"]: number }'
local function _(m: { ["a" | "b"]: number }) return m.c end -- error: Key 'c' not found in table '{ ["a" | "b"]: number }'
local _: { ["a" | "b"]: number } = { c = 1 } -- error: Type '"c"' could not be converted into '"a" | "b"'
local _: { number } = { a = 1 } -- error: Type '"a"' could not be converted into 'number'
local _: { [string]: number } = { 1 } -- error: Unexpected array-like table item: the indexer key type of this table is not `number`.
local _: { x: number } = { 1 } -- error: is missing field
type Over = ((number) -> number) & ((string) -> string)
local function _(f: Over) local _: number = f("s") end -- error: Type 'string' could not be converted into 'number'
local function _(f: Over) f(true) end -- error: None of the overloads
local function _(f: ((number) -> ()) | ((string) -> ())) f(1) end -- error: Type 'number' could not be converted into 'string'
local function _(x: number): string if x > 1 then return "a" end end -- error: Not all codepaths in this function return 'string'.
local _: "a" | "b" = "a" .. "b" -- error: Type 'string' could not be converted into '"a" | "b"'
local _: true = false -- error: Type 'false' could not be converted into 'true'
local _: never = 1 -- error: Type 'number' could not be converted into 'never'
local _y4: number
print(_y4 + 1)
local _: { x: number } & { y: number } = { x = 1 } -- error: is missing field
local _: thread = coroutine.wrap(function() end) -- error: Type '(...any) -> (...any)' could not be converted into 'thread'
local _: number = `a{1}` -- error: Type 'string' could not be converted into 'number'
local _: number = if _y4 > 1 then 1 else nil -- error: Type 'nil' could not be converted into 'number'
local _: number = _y4 > 1 and 1 -- error: Type 'false | number' could not be converted into 'number'
type Rec<T> = { next: Rec<{ T }> } -- error: Recursive type being used with different parameters.
type Loop = Loop -- error: Type contains a self-recursive construct that cannot be resolved
type Loop2 = Loop2 | number -- error: Type contains a self-recursive construct that cannot be resolved
type function Same(t) return t end
local _: Same<number> = "s" -- official only
local function _(t: { x: number }) for k, v in t do local _: string = v end end -- official only
local function _(t: { x: number }) for k, v in pairs(t) do local _: string = v end end -- official only
local function _(t: { x: number }) for k, v in ipairs(t) do end end -- error: Type '{ x: number }' could not be converted into '{read any}'
local function _(t: { [string]: number }) for k, v in ipairs(t) do end end -- error: could not be converted
local function _(t: { [string]: number }) table.insert(t, 1) end -- error: could not be converted
local function _(t: { number }) return t.length end -- error: Key 'length' not found in table '{number}'
local function _(t: { number }) t["a"] = 1 end -- error: Cannot add property 'a' to table '{number}'
local C = {}
C.__index = C
function C.new() return setmetatable({ n = 1 }, C) end
function C:inc(by: number) self.n += by end -- official only
local c = C.new()
c:inc("s") -- error: Type 'string' could not be converted into 'number'
c:dec() -- error: not found in table
c.inc(1) -- error: Argument count mismatch
c.n = "s" -- error: Type 'string' could not be converted into 'number'
local function _(p: Ev) p.type = "z" end -- error: Type '"z"' could not be converted into '"a" | "b"'
local function _(a: { x: number } | { x: string }) a.x = 1 end -- official only
local function _(f: (() -> ())?) f() end -- error: Value of type '(() -> ())?' could be nil
local function _(): (number, string) return "a", 1 end -- error: Type 'string' could not be converted into 'number'
local function _(): () return 1 end -- error: Type pack '(number)' could not be converted into '()'
local _: <T>(T) -> T = function(x: number): number return x end
local _: typeof(two) = function(a: string) return 1 end -- error: could not be converted
local function _(x: number | string) return x + 1 end -- error: could not be applied
local function _(x: number | string) return x:upper() end -- error: Key 'upper' is missing from 'number' in the type 'number | string'
local _ = select("#", 1) .. {} -- error: could not be applied
local _: buffer = "s" -- error: Type 'string' could not be converted into 'buffer'
local function _(v: vector) v.x = 1 end -- error: Property x of table 'vector' is read-only
local function _(x: number) x = "s" end -- error: Type 'string' could not be converted into 'number'
local function _(t: { number }) local _: string = #t end -- error: Type 'number' could not be converted into 'string'
local function _(t: { number }) local a: string = table.unpack(t) end -- error: Type 'number' could not be converted into 'string'
local function _(t: { [string]: number }) local k, v: string = next(t) end -- error: Type 'number' could not be converted into 'string'
local function _(s: string) for _, ch in s do end end -- error: Cannot call a value of type string
local function _<T>(a: T, b: T) return a < b end -- official only
local function _<T>(f: (T) -> ()) f(1) end
local function _<T>(xs: { T }) table.insert(xs, 1) end
local function _<T>(x: T) local _: string = x end
local function _<T>(x: T) return math.abs(x) end

do
	local function _(x: unknown, y: unknown)
		if type(x) == "table" then print(x.a) end -- official only
		if type(x) == "table" then print((x :: any).a, #x) end
		if type(x) == "table" then for k, v in x do print(k, v) end end
		if type(x) == "table" then for k, v in pairs(x) do print(k, v) end end
		if type(x) == "function" then x() end -- official only
		if type(x) == "function" then pcall(x) end -- official only
		if x then print(tostring(x), x == y) end
		if x == nil then return end
		if type(x) == "number" or type(x) == "string" then print(x .. "") end
		if type(x) ~= "number" then error("no") end
		print(x + 1)
		if y == "a" then local _: "a" = y end
		if typeof(y) == "boolean" then local _: boolean = y end
		assert(type(y) == "string")
		print(y:upper())
	end

	local function _(n: { next: { v: number }?, v: number })
		assert(n.next)
		local _: { next: { v: number } } = n
		local _: { read next: { v: number } } = n
	end

	type Tree<T> = { value: T, kids: { Tree<T> }, map: <U>(Tree<T>, (T) -> U) -> Tree<U> }
	type Pair<A, B> = { swap: () -> Pair<B, A> } -- error: Recursive type being used with different parameters.
	type P2<T> = { f: () -> P2<any> } -- error: Recursive type being used with different parameters.
	type P3<T> = { f: () -> P3<number> } -- error: Recursive type being used with different parameters.
	type P4<T = number> = { f: () -> P4 }
	type P5<T> = { f: <T>() -> P5<T> }
	type Json = string | number | { Json } | { [string]: Json }
	local _: Json = { a = { 1, "s" } }
	local function _(n: { number }, m: { [string]: string }) local _: Json = n; end -- error: Type '{number}' could not be converted into 'Json'
	local _: Json = { a = true }
	local _: Json = { function() end } -- error: Type '{() -> ()}' could not be converted into 'Json'
end

do
	local function f(a: { string }) end
	f({ huh = 42 })
	f({ "a", foo = "b" })
	f({ foo = "b" })
	local _: { string } = { "a", foo = "b" } -- error: Type '"foo"' could not be converted into 'number'
	local _: { string } = { foo = "b" } -- error: Type '"foo"' could not be converted into 'number'
	local function g(a: { ["a" | "b"]: number }) end
	g({ c = 1 })
	local function _(): { string } return { foo = "b" } end
	local _: { string }? = { foo = "b" }
	local _: { x: { string } } = { x = { foo = "b" } } -- official only
	local _: { [number]: string, n: number } = { n = 1, foo = "b" } -- error: Type '"foo"' could not be converted into 'number'
end
