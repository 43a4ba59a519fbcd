--!strict
-- Matches that leave `never`, and those that miss a case.

type Shape = { kind: "circle", r: number } | { kind: "square", w: number } | { kind: "dot" }
local function never(_: never): never error("no") end
local function _(s: Shape): number
	if s.kind == "circle" then return s.r elseif s.kind == "square" then return s.w elseif s.kind == "dot" then return 0 end
	return never(s)
end

local function _(s: Shape): number
	if s.kind == "circle" then return s.r elseif s.kind == "square" then return s.w end
	return never(s) -- error: Type '{ kind: "dot" }' could not be converted into 'never'
end

local function _(s: Shape): number
	if s.kind == "circle" or s.kind == "dot" then return 1 elseif s.kind == "square" then return 2 else return never(s.kind) end
end

local function _(s: "a" | "b"): number
	return if s == "a" then 1 elseif s == "b" then 2 else never(s)
end

local function _(s: string | number | boolean)
	if type(s) == "string" then elseif typeof(s) == "number" then elseif s == true then elseif s == false then else local _: never = s end
end

type Result<T, E> = { ok: true, value: T } | { ok: false, err: E }
local function _<T, E>(r: Result<T, E>)
	if r.ok == true then print(r.value) elseif r.ok == false then print(r.err) else never(r) end
	if r.ok then print(r.value) elseif not r.ok then print(r.err) else never(r) end
end

local function _(e: { shape: Shape })
	if e.shape.kind == "circle" then elseif e.shape.kind == "square" then elseif e.shape.kind == "dot" then else never(e.shape) end
end

type Only = { kind: "only" }
local function _(o: Only) if o.kind == "only" then else never(o) end end
type Tagged = { id: number } & ({ t: "a" } | { t: "b" })
local function _(x: Tagged) if x.t == "a" then elseif x.t == "b" then else never(x) end end
local function _(s: Shape?)
	if s == nil then elseif s.kind ~= "circle" and s.kind ~= "square" and s.kind ~= "dot" then never(s) end
end

local function _(s: Shape)
	local kind = s.kind
	if kind == "circle" then elseif kind == "square" then elseif kind == "dot" then else never(kind) end
end

type Multi = { k: "a" | "b", x: number } | { k: "c" }
local function _(m: Multi) if m.k == "a" then elseif m.k == "b" then elseif m.k == "c" then else never(m) end end
local function _(m: Multi) if m.k == "a" then elseif m.k == "b" then else never(m) end end -- error: Type 'Multi' could not be converted into 'never'
local function _(m: { k: "a" | "b" }) if m.k == "a" then elseif m.k == "b" then else never(m) end end
local function _(s: Shape): number
	if s.kind == "circle" then return 1 elseif s.kind == "square" then return 2 elseif s.kind == "dot" then return 3 else never(s) end
end -- official only

local function _(s: Shape) if s.kind == "circle" then print(s.w) end end -- error: Key 'w' not found in table '{ kind: "circle", r: number }'
local function _(s: Shape) if s.kind == "circel" then print(s) end end
local function _(s: "a" | "b") if s == "c" then print(s) end end

do
	type Op = "add" | "sub" | "mul"
	local function unreachable(x: never): never error(x) end
	local function _(op: Op, a: number): number
		if op == "add" then return a elseif op == "sub" then return -a end
		return unreachable(op) -- error: Type '"mul"' could not be converted into 'never'
	end

	type Expr = { tag: "num", v: number } | { tag: "add", l: Expr, r: Expr } | { tag: "neg", e: Expr }
	local function eval(e: Expr): number
		if e.tag == "num" then return e.v end
		if e.tag == "add" then return eval(e.l) + eval(e.r) end
		if e.tag == "neg" then return -eval(e.e) end
		return unreachable(e)
	end

	local function _(es: { Expr })
		for _, e in es do
			if e.tag == "num" then continue elseif e.tag == "add" then continue elseif "neg" == e.tag then continue end
			local _: never = e
		end
		for i = 1, #es do
			local e = es[i]
			local _ = if e.tag == "num" then 1 elseif e["tag"] == "add" then 2 elseif e.tag == "neg" then 3 else unreachable(e)
		end
	end

	local function _(v: string | { number } | (() -> ()) | nil | buffer | vector)
		if v == nil then elseif type(v) == "string" then elseif type(v) == "table" then elseif type(v) == "function" then elseif type(v) == "buffer" then elseif type(v) == "vector" then else unreachable(v) end
	end

	local function _(b: { v: string } | { v: number })
		if type(b.v) == "string" then elseif type(b.v) == "number" then else unreachable(b) end
	end

	local function _(b: { v: string | number })
		if type(b.v) == "string" then elseif type(b.v) == "number" then else unreachable(b.v) end
	end

	local function _(b: boolean) if b then elseif not b then else unreachable(b) end end
	type Opt<T> = { some: true, value: T } | { some: false }
	local function _(o: Opt<number>) if o.some then return o.value elseif o.some == false then return 0 else return unreachable(o) end end
	local function _(e: Expr)
		if e.tag == "num" then elseif e.tag == "add" then elseif e.tag == "neg" then else error(`bad {e.tag} {(e :: any).tag}`) end
	end

	local function _(e: Expr)
		if e.tag == "num" then elseif e.tag == "add" then elseif e.tag == "neg" then else error(tostring(e :: never)) end
	end

	local function _(e: Expr, op: Op)
		if e.tag == "num" then print(e :: { tag: "add" }) end -- error: types are unrelated
		print(op :: "div") -- error: Cannot cast 'Op' into '"div"' because the types are unrelated
		print("div" :: Op)
		print(op :: string)
		print({ tag = "zz" } :: Expr)
	end
end
