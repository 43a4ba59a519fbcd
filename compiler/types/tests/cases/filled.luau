--!strict
-- Tables that gain keys through the types that they are passed as.

local function fill(out: { [string]: any }) out.id = "42" end
local function fillN(out: { [string]: number }?) end
local function fillL(out: { number }) end
local function fillR(out: { id: string? }) end
local function fillU(out: { [string]: number } | string) end
local function fillG<T>(out: { [string]: T }, v: T) end
local function fillI(out) out.id = 1 end
local function fillA(out: any) end
local function fillO(o: { into: { [string]: number } }) end
local function fillV(...: { [string]: number }) end
local a = {}; fill(a); print(a.id)
local b = {}; fillN(b); print(b.id)
local _: string = b.id -- error: Type 'number' could not be converted into 'string'
local c = {}; fillL(c); print(c[1] + 1)
local _: string = c[1] -- error: Type 'number' could not be converted into 'string'
local d = {}; fillR(d); print(d.id) -- official only
local e = {}; fillU(e); print(e.id)
local f = {}; fillG(f, 1); print(f.id)
local g = {}; fillI(g); print(g.id) -- error: Key 'id' not found in table '{  }'
local h = {}; fillA(h); print(h.id) -- error: Key 'id' not found in table '{  }'
local i = {}; fillO({ into = i }); print(i.id)
local j = {}; fillV(j); print(j.id)
local k = { n = 1 }; fillR(k); print(k.id) -- official only
local l = { inner = {} }; fill(l.inner); print(l.inner.id)
local m = {}; pcall(fill, m); print(m.id)
local n = {}; local _: { [string]: number } = n; print(n.id)
local o = {}; local function _() print(o.id) end; fill(o)
local p = setmetatable({}, {}); fill(p); print(p.id)
local q = {}; rawset(q, "id", 1); print(q.id)
local r = {}; for _, key in { "a" } do r[key] = 1 end; print(r.a)
local s = {}; local function _() s.id = 1 end; print(s.id)
local Svc = {}; function Svc:load(out: { [string]: string }) end
local t = {}; Svc:load(t); print(t.id)
local function _q() local w = {}; fill(w); return w end; print(_q().id)
local x = {}; local function _() fill(x) end; print(x.id)

do
	type Headers = { [string]: string }
	type Req = { headers: Headers?, query: { [string]: number } }
	local function send(r: Req) end
	local function addAuth(h: Headers) h.auth = "x" end
	local h = {}
	addAuth(h)
	print(h.auth:upper(), h["x"])
	h.other = "y"
	h.bad = 1 -- error: Type 'number' could not be converted into 'string?'
	local q = { page = 1 }
	send({ query = q })
	print(q.size)
	local h2 = { a = "b" }
	send({ query = {}, headers = h2 })
	print(h2.zzz)
	local function collect<T>(out: { T }, v: T) table.insert(out, v) end
	local acc = {}
	collect(acc, 1)
	print(acc[1] + 1)
	for _, v in acc do print(v + 1) end
	local function count(into: { [string]: number }, ...: string) end
	local function _()
		local totals = {}
		count(totals, "a")
		for k, v in totals do print(k:upper(), v + 1) end
		for k, v in pairs(totals) do print(k:upper(), v + 1) end
		return totals.a
	end

	local function both(a: { [string]: any } | { any }) end
	local bb = {}
	both(bb)
	local function anyList(a: { any }) end
	local al = {}
	anyList(al)
	print(al[1], #al)
	local function unk(a: { [string]: unknown }) end
	local un = { a = 1 }
	unk(un)
	print(un.b, un.a + 1)
	local un2 = { a = 1, b = "s" }
	local function mixed(a: { [string]: number | string }) end
	mixed(un2)
	local function cb(f: ({ [string]: number }) -> ()) local t = {}; f(t); return t.x end
	local function ro(a: { read [string]: number }) end
	local rr = {}
	ro(rr)
	print(rr.a)
	local cast = {}
	local view = cast :: { [string]: number }
	view.a = 1
	print(cast.a) -- error: Key 'a' not found in table '{  }'
	local function _(): { [string]: number } local t = {}; local function _() return t.a end; return t end
	local function fillKeys<K, V>(t: { [K]: V }, k: K, v: V) t[k] = v end
	local fk = {}
	fillKeys(fk, "a", 1)
	print(fk.a)
	local function over(t: { [string]: number } & { n: number? }) end
	local function opt2(a: number, t: { [string]: boolean }?, u: { string }?) end
	local flags, list = { on = true }, { "a" }
	opt2(1, flags, list)
	print(flags.off)
	local mod = { defaults = { a = 1 } }
	count(mod.defaults)
	print(mod.defaults.b)
end
