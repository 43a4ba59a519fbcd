--!strict
-- Type functions, variance and metamethods together, as an application uses them.

type Item = { id: number, name: string, price: number, tags: { string } }
type Cart = { items: { Item }, owner: string, discount: number? }
local function total(c: Cart): number
	local sum = 0
	for _, i in c.items do sum += i.price end
	return sum * (1 - c.discount) -- error: could not be applied
end

local function sortKey<T>(list: { T }, key: keyof<T>) end
local items: { Item } = {}
sortKey(items, "price")
sortKey(items, "cost") -- error: could not be converted
local function pluck<T, K>(list: { T }, key: K & keyof<T>): { index<T, K> } return {} end
local _: { string } = pluck(items, "name")
local _: { number } = pluck(items, "name") -- error: could not be converted
type Events = { click: (x: number) -> (), key: (k: string) -> () }
local function on<K>(name: K & keyof<Events>, handler: index<Events, K>) end
on("click", function(x: number) end)
on("click", function(x: string) end) -- error: could not be converted
on("clik", function() end) -- error: could not be converted
local handlers: { [keyof<Events>]: number } = { click = 1, key = 2 }
handlers.clack = 1 -- error: Cannot add property
type Price = index<Item, "price">
local function double(p: Price): Price return p * 2 end
double("1") -- error: Type 'string' could not be converted into 'Price'
local function _(p: Price) return p:upper() end -- error: Type 'Price' does not have key 'upper'
type Tag = index<index<Item, "tags">, number>
local _: Tag = 1 -- error: Type 'number' could not be converted into 'Tag'
type RO = { read items: { read Item } }
local function view(r: RO) r.items[1] = items[1] end -- error: The elements of table '{read Item}' are read-only
local function view2(r: RO) r.items = {} end -- error: Property items of table 'RO' is read-only
local function view3(r: RO) r.items[1].price = 1 end
local function view4(r: RO) table.remove(r.items) end -- error: each element is read-only in the former
local function view5(r: RO) table.clear(r.items) end
local function _(c: Cart) view(c) end
local function _(r: { read items: { Item }, owner: string, discount: number? }) total(r) end -- error: property 'items' is read-only in the former
local function log(xs: { string | number }) end
local strs: { string } = {}
log(strs) -- error: each element must stay a 'string'
log({ "a" })
log(items[1].tags) -- error: each element must stay a 'string'
local function cbs(fs: { (Item) -> () }) end
local fs: { ({ id: number }) -> () } = {}
cbs(fs) -- error: each element must stay a '({ id: number }) -> ()'
local Money = {}
Money.__index = Money
export type Money = typeof(setmetatable({ cents = 0 }, Money))
local function money(c: number): Money return setmetatable({ cents = c }, Money) end
Money.__add = function(a: Money, b: Money): Money return money(a.cents + b.cents) end
Money.__lt = function(a: Money, b: Money) return a.cents < b.cents end
Money.__concat = function(a: string | Money, b: string | Money): string return "" end
Money.__eq = function(a: Money, b: Money) return true end
print(money(1) + money(2), money(1) < money(2), "a" .. money(1), money(1) .. "a", money(1) == money(2))
print(money(1) + "2") -- error: could not be applied
print(money(1) < 2) -- error: cannot be compared
print(3 > money(1)) -- error: cannot be compared
print(money(1) .. 1) -- error: could not be applied
print(money(1) + items[1]) -- error: could not be applied
local _: number = money(1) + money(2) -- error: Type 'Money' could not be converted into 'number'
local sum = money(0)
for _, i in items do sum += i.price end -- error: could not be applied
type MT = { __index: MT, __add: (P, P) -> P, __mul: (P, number) -> P, new: (number) -> P }
type P = typeof(setmetatable({} :: { x: number }, {} :: MT))
local function _(p: P) print(p + p, p * 2, p.x) end
local function _(p: P) print(p * p) end -- error: Operator '*' could not be applied to operands of types P and P
local function _(p: P) print(p / 2) end -- error: could not be applied
local function _(p: P): getmetatable<P> return getmetatable(p) end
local function _(p: P) local _: string = getmetatable(p).new(1) end -- error: Type 'P' could not be converted into 'string'
local function _(p: P) local _: rawkeyof<P> = "new" end -- error: Type '"new"' could not be converted into '"x"'
local function _(p: P) local _: keyof<P> = "new" end
local function _(p: P) local _: rawget<P, "x"> = "s" end -- error: Type 'string' could not be converted into 'number'
local function attach<T>(t: T): setmetatable<T, MT> return nil :: any end
local _: string = attach({ x = 1 }).x -- error: Type 'number' could not be converted into 'string'
type State = "idle" | "run" | "done"
local nextOf: { [State]: State } = { idle = "run", run = "done", done = "finish" } -- error: Type '"finish"' could not be converted into 'State?'
local function _(s: State): State return if s == "idle" then "run" else "stop" end -- error: Type '"stop"' could not be converted into 'State'
local function _(s: string): State return s end -- error: Type 'string' could not be converted into 'State'
local function _(s: State) print(nextOf[s], nextOf.idle) end
type Res<T> = { ok: true, value: T } | { ok: false, error: string }
local function try<T>(f: () -> T): Res<T> return { ok = true, value = f() } end
local function _() local r = try(function() return 1 end); print(r.value) end -- error: Key 'value' is missing from '{ error: string, ok: false }' in the type 'Res<number>'
local function _() local r = try(function() return 1 end); if r.ok then local _: string = r.value end end -- error: Type 'number' could not be converted into 'string'
local function _(): Res<number> return { ok = false, value = 1 } end -- error: is missing field
local function _(): Res<number> return { ok = true, value = "1" } end -- error: Type 'string' could not be converted into 'number'
local function _(r: Res<number>): Res<number?> return r end -- error: Type 'Res<number>' could not be converted into 'Res<number?>'
local function _(r: Res<number>): Res<string> if not r.ok then return r end return { ok = true, value = "" } end
local function filter<T>(xs: { T }, keep: (T) -> boolean): { T }
	local out = {}
	for _, x in xs do if keep(x) then table.insert(out, x) end end
	return out
end

local function _() local _: { string } = filter(items, function(i) return i.price > 1 end) end -- error: Type '{Item}' could not be converted into '{string}'
local function _() filter(items, function(i) return i.price end) end -- error: could not be converted
local function group<K, V>(xs: { V }, by: (V) -> K): { [K]: { V } }
	local out = {}
	for _, x in xs do local k = by(x); out[k] = out[k] or {}; table.insert(out[k], x) end
	return out
end

local function _(): { number } local out = {}; for i, it in items do out[i] = it.id end; return out end
local function _(): { [number]: Item } local out = {}; for _, it in items do out[it.id] = it end; return out end
local function _(): { [string]: boolean } local out = {}; for _, it in items do out[it.name] = true end; return out end
local function _(): { [string]: Item? } local out = {}; for _, it in items do out[it.name] = it end; return out end
local function _(): { [State]: number } local out = {}; out.idle = 1; return out end
local function _(): Cart local c = { items = {}, owner = "a", discount = nil }; return c end -- official only
local function _(): Cart local c = { items = items, owner = "a", discount = 1 }; return c end -- error: property 'discount' must stay a 'number'
local function _(): { State } local out = {}; table.insert(out, "idle"); return out end -- official only
local function _(): { State } local out = { "idle", "run" }; return out end
local function _(): { [string]: any } local out = { a = 1 }; return out end
local function _(): { unknown } local out = { 1 }; return out end -- error: each element must stay a 'number'
local function _(): { Item? } local out = {}; out[1] = items[1]; return out end -- official only
local function _(): { number? } local out = table.create(3); out[1] = 1; return out end -- official only
type function Partial(t) return t end
local function _(p: Partial<Item>) print(p.id) end
