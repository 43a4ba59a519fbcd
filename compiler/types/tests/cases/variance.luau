--!strict
-- Mutable properties and elements are invariant, and those marked `read` are covariant.

type Animal = { name: string }
type Dog = { name: string, bark: () -> () }
local function _(nums: { number }, dogs: { Dog }, m: { [string]: number }, p: { x: number }, r: { read x: number }, w: { write x: number })
	local _: { number? } = nums -- error: each element must stay a 'number'
	local _: { number | string } = nums -- error: each element must stay a 'number'
	local _: { read number | string } = nums
	local _: { any } = nums
	local _: { unknown } = nums -- error: each element must stay a 'number'
	local _: { Animal } = dogs -- error: each element must stay a 'Dog'
	local _: { read Animal } = dogs
	local _: { [string]: number? } = m -- error: each element must stay a 'number'
	local _: { [string | number]: number } = m -- error: could not be converted
	local _: { ["a"]: number } = m
	local _: { x: number? } = p -- error: property 'x' must stay a 'number'
	local _: { read x: number? } = p
	local _: { x: number } = r -- error: property 'x' is read-only in the former
	local _: { read x: number } = r
	local _: { write x: number } = p
	local _: { write x: number | string } = p -- error: property 'x' must stay a 'number'
	local _: { read x: number } = w
	local _: { x: number, y: number? } = p -- official only
	local _: { x: unknown } = p -- error: property 'x' must stay a 'number'
	local _: { [string]: number } = p -- official only
	local _: { [string]: any } = p -- official only
	local _: { [any]: any } = m
	local _: { [unknown]: unknown } = m -- error: each element must stay a 'number'
	local _: { write x: number } = r
	print(w.x) -- error: Property x of table '{ write x: number }' is write-only
	w.x = "s" -- error: Type 'string' could not be converted into 'number'
	w.x = 1
	local _: { [number]: number } = m -- error: could not be converted
	local _: { [string]: string } = p -- error: could not be converted
end

local function _(ro: { read number }, rm: { read [string]: number }, box: { pet: Dog }, tag: { kind: "a" }, f: { cb: (Animal) -> () }, two: { read x: number, write x: number | string })
	ro[1] = 2 -- error: The elements of table '{read number}' are read-only
	rm.a = 1 -- error: Property a of table '{ read [string]: number }' is read-only
	table.insert(ro, 1) -- error: each element is read-only in the former
	local _: { number } = ro -- error: each element is read-only in the former
	print(#ro, ro[1], table.concat(ro), table.find(ro, 1)) -- official only
	for _, v in ipairs(ro) do print(v) end -- official only
	for _, v in pairs(rm) do print(v) end -- official only
	local _: { pet: Animal } = box -- error: property 'pet' must stay a 'Dog'
	local _: { read pet: Animal } = box
	local _: { kind: string } = tag -- error: property 'kind' must stay a '"a"'
	local _: { kind: "a" | "b" } = tag -- error: property 'kind' must stay a '"a"'
	local _: { cb: (Dog) -> () } = f -- error: property 'cb' must stay a '(Animal) -> ()'
	two.x = "s"
	local _: string = two.x -- error: Type 'number' could not be converted into 'string'
	table.sort(ro) -- error: each element is read-only in the former
	print(table.unpack(ro), table.clone(ro)) -- official only
end

local lit = { 1, 2 }
local _: { number? } = lit -- error: each element must stay a 'number'
local rec = { x = 1 }
local _: { x: number? } = rec -- error: property 'x' must stay a 'number'
local tagged = { kind = "a" }
local _: { kind: "a" | "b" } = tagged
local _: { number? } = { 1, 2 }
local _: { x: number | string } = { x = 1 }
local function make() return { x = 1 } end
local _: { x: number? } = make() -- official only
local frozen = table.freeze({ x = 1 })
local _: { x: number } = frozen -- error: property 'x' is read-only in the former
local _: { read x: number } = frozen
local function first<T>(xs: { T }): T return xs[1] end
local function push<T>(xs: { T }, x: T) end
local function _(nums: { number }, opt: { number? }, nested: { { number } }, p: { x: number })
	push(nums, "s") -- error: Type 'string' could not be converted into 'number'
	push(nums, nil) -- error: Type 'nil' could not be converted into 'number'
	push(opt, 1)
	local _: number = first(opt) -- error: Type 'number?' could not be converted into 'number'
	local _: { { number? } } = nested -- error: each element must stay a '{number}'
	local _: { number? }? = nums -- error: each element must stay a 'number'
	local _: { xs: { number? } } = { xs = nums } -- error: each element must stay a 'number'
	local _: { number | string } = table.clone(nums) -- error: each element must stay a 'number'
	local fp = table.freeze(p)
	fp.x = 2 -- error: Property x of table '{ read x: number }' is read-only
	local _: { number? } = table.create(3, 0) -- official only
	local _: { string? } = string.split("a", ",") -- error: each element must stay a 'string'
end

type Box<T> = { value: T }
local function box<T>(v: T): Box<T> return { value = v } end
local _: Box<number?> = box(1) -- official only
local _: Box<string> = box("s")
local _: Box<"a" | "b"> = box("a") -- official only
local function _(b: Box<number>): Box<number | string> return b end -- error: property 'value' must stay a 'number'
local function _(b: Box<number>): Box<any> return b end
local function _(d: Dog & { age: number }): { age: number? } return d end -- error: property 'age' must stay a 'number'
local function _(d: { kind: "a", v: number }): { kind: "a", v: number? } | { kind: "b" } return d end -- error: could not be converted
local function _(fn: (Dog) -> Animal)
	local _: (Animal) -> Animal = fn -- error: could not be converted
	local _: (Dog) -> Dog = fn -- error: could not be converted
end

local function _(o: { x: number? })
	if o.x then local _: { x: number } = o end
end

local function _(o: { read x: number }) o.x += 1 end -- error: Property x of table '{ read x: number }' is read-only

do
	type Animal = { name: string }
	type Dog = { name: string, bark: () -> () }
	local function clear(xs: { number? }) end
	local function rename(a: { pet: Animal }) end
	local function look(a: { read pet: Animal }) end
	local function names(a: { Animal }) end
	local function rnames(a: { read Animal }) end
	local function animal(a: Animal) end
	local function _(d: Dog, ds: { Dog }, o: { pet: Dog }, ro: { read name: string })
		animal(d)
		names(ds) -- error: each element must stay a 'Dog'
		rnames(ds)
		rename(o) -- error: property 'pet' must stay a 'Dog'
		look(o)
		rename({ pet = d })
		names({ d })
		names({ d, d })
		local l = { d }
		names(l) -- error: each element must stay a 'Dog'
		local b = { pet = d }
		rename(b) -- error: property 'pet' must stay a 'Dog'
		animal(ro) -- error: property 'name' is read-only in the former
		local out = {}
		table.insert(out, d) -- official only
		names(out)
		local all: { Animal } = {}
		table.insert(all, d)
		table.move(ds, 1, #ds, 1, all) -- official only
		all[1] = d
		local x: { Animal } = if #ds > 0 then { d } else {}
		local y: { Animal } = ds or {} -- error: each element must stay a 'Dog'
	end

	type Config = { host: string, port: number?, mode: "a" | "b" }
	local function run(c: Config) end
	local c1 = { host = "h", port = 1, mode = "a" }
	run(c1) -- error: property 'port' must stay a 'number'
	local c2 = { host = "h", mode = "a" }
	run(c2) -- official only
	local c3 = { host = "h", port = 1 :: number?, mode = "a" :: "a" }
	run(c3) -- error: property 'mode' must stay a '"a"'
	run(table.freeze({ host = "h", mode = "a" :: "a" | "b" })) -- error: property 'host' is read-only in the former
	local function _(): Config
		local c = { host = "h", port = 80, mode = "a" }
		return c -- error: property 'port' must stay a 'number'
	end

	local function _(): { number? }
		local r = {}
		r[1] = 1
		return r -- official only
	end

	local function _(): { [string]: number | string }
		local r = {}
		r.a = 1
		r.b = "s"
		return r
	end

	local function _(): { number | string }
		local r = {}
		table.insert(r, 1) -- official only
		return r
	end

	local function _(): { ok: boolean, err: string? }
		local r = { ok = false, err = "x" }
		return r -- error: property 'err' must stay a 'string'
	end

	local function _(): Config
		local r = {}
		r.host = "h"
		r.port = 1
		r.mode = "a"
		return r -- error: property 'port' must stay a 'number'
	end

	local Stack = {}
	Stack.__index = Stack
	type Stack<T> = typeof(setmetatable({} :: { items: { T }, top: T? }, Stack))
	function Stack.new<T>(first: T): Stack<T> return setmetatable({ items = { first }, top = first }, Stack) end
	function Stack.push<T>(self: Stack<T>, v: T) table.insert(self.items, v) end
	function Stack.pop<T>(self: Stack<T>): T? return table.remove(self.items) end
	local st = Stack.new(1)
	st:push(2)
	st:push("s") -- error: Type 'string' could not be converted into 'number'
	local _: number = st:pop() -- error: Type 'number?' could not be converted into 'number'
	local _: Stack<string> = st -- error: Type 'Stack<number>' could not be converted into 'Stack<string>'
	local _: Stack<number?> = st -- official only
	type Base = { id: number, update: (self: Base) -> () }
	type Derived = { id: number, extra: string, update: (self: Derived) -> () }
	local function _(d: Derived) local _: Base = d end -- error: Type 'Derived' could not be converted into 'Base'
	type Shape = { kind: "c", r: number } | { kind: "s", w: number }
	local function _(c: { kind: "c", r: number }, cs: { { kind: "c", r: number } })
		local _: Shape = c
		local _: { Shape } = cs -- error: each element must stay a '{ kind: "c", r: number }'
		local _: { Shape } = { c }
	end
end

do
	type Info = { name: string, n: number }
	local function f(i: Info) end
	local function _(m: { [string]: any }, r: { read x: any, read y: number }, u: { [string]: unknown })
		local _: { [string | number]: any } = m -- official only
		local _: { x: any } = r
		local _: { [string | number]: unknown } = u -- error: could not be converted
	end

	f(table.freeze({ name = "a", n = 1 })) -- error: property 'n' is read-only in the former
	local fr = table.freeze({ name = "a", n = 1 })
	f(fr) -- error: property 'n' is read-only in the former
	local l: { Info } = {}
	table.insert(l, table.freeze({ name = "a", n = 1 })) -- error: property 'n' is read-only in the former
	local function _(): Info return table.freeze({ name = "a", n = 1 }) end -- error: property 'n' is read-only in the former
	local function _(i: Info): Info return table.freeze(i) end -- error: property 'n' is read-only in the former
	local _: Info = table.freeze({ name = "a", n = 1 }) -- error: property 'n' is read-only in the former
	local function _(): Info local t = { name = "a", n = 1 }; table.freeze(t); return t end -- error: property 'n' is read-only in the former
	local function _(): Info local t = { name = "a", n = 1 }; return table.freeze(t) end -- error: property 'n' is read-only in the former
	local function _() local t = { name = "a", n = 1 }; table.freeze(t); t.n = 2 end -- error: is read-only
	local function _(a: { x: any, y: number }) local _: { x: any, y: number? } = a end -- error: property 'y' must stay a 'number'
	local function _(a: { x: { any } }) local _: { x: { any }? } = a end -- error: property 'x' must stay a '{any}'
	local function _(a: { x: any? }) local _: { x: number } = a end
	local function _(a: { f: (any) -> () }) local _: { f: ((any) -> ())? } = a end -- error: property 'f' must stay a '(any) -> ()'
	local function _<T>(a: { T }) local _: { T? } = a end
	local function _(a: { x: never }) local _: { x: number } = a end -- error: property 'x' must stay a 'never'
	local function _(a: { x: {} }) local _: { x: { y: number? } } = a end -- official only
	local function _(a: { f: () -> () }) local _: { f: (number) -> () } = a end -- error: property 'f' must stay a '() -> ()'
	local function _(a: { f: (self: any) -> number }) local _: { f: (self: any) -> () } = a end -- error: property 'f' must stay a '(any) -> number'
	local function _(a: { x: boolean }) local _: { x: true | false } = a end
	type Base = { id: number, update: (self: Base) -> () }
	type D2 = Base & { extra: string }
	local function _(d: D2, ds: { D2 }) local _: Base = d end
	local function _(a: { x: { any } }) local _: { x: { number } } = a end
	local function _(a: { x: { a: any, b: number } }) local _: { x: { a: any } } = a end -- error: property 'x' must stay a '{ a: any, b: number }'
end

do
	local m: { [string]: { t: string | number } } = {}
	local function mk(): (number, { t: string }) return 1, { t = "" } end
	local function one(): { t: string } return { t = "" } end
	local n
	m.b = one() -- error: property 't' must stay a 'string'
	local _: { t: string | number } = one() -- error: property 't' must stay a 'string'
	local r: { p: { t: string | number } } = { p = { t = 1 } }
	r.p = one() -- error: property 't' must stay a 'string'
	m["c" .. "d"] = one() -- error: property 't' must stay a 'string'
end
