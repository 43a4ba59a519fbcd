--!strict
-- Type syntax and attributes of every kind parse, and change nothing at run time.
type Pair<A, B = A> = { first: A, second: B }
export type Callback<T...> = (T...) -> ...any
type Shape = | { kind: "circle", radius: number } | { kind: "square", side: number? }
type Both = & { read a: number } & { write b: string, ["quoted key"]: true }
type Lookup = { [string]: { number } }
type Curried = <T>(value: T, ...string) -> (number) -> (T, boolean)
type Packs<T... = ...number> = Callback<(number, string)> | Callback<T...> | Callback<()> | nil
type OfValue = typeof(print("typeof does not run"))
type Nested = Pair<Pair<number>, Pair<string>>

type function Optional(inner)
	print("a type function does not run")
	return types.optional(inner)
end

local function identity<T>(value: T): T
	return value
end
local function all<T...>(...: T...): T...
	return ...
end
local box = { value = 5 }
function box.get<T>(self: typeof(box), fallback: T): number | T
	return self.value or fallback
end

print(identity<<number>>(1), identity<<Pair<string>?>>(nil), box:get<<string>>("none"), all<<(number, string)>>(2, "b"))
local specialised = identity<<string>>
print(specialised == identity, specialised("s"))

-- A cast keeps only the first of several results.
print(all(1, 2, 3) :: number)
print(("5" :: any) :: number + 1, -(2 :: number), #({ 1, 2 } :: { number }), (nil :: any) == nil)
local a: number, b: string? = 1, nil
local less: boolean = (a :: number) < 2
for i: number = 1, 1 do
	for key: number, value: string in { "x" } do
		print(i, key, value, b, less)
	end
end

@native
local function squared(x: number): number
	return x * x
end
@[deprecated { use = "squared", reason = "older name" }]
local function square(x: number): number
	return squared(x)
end
@checked @native
function cubed(x: number): number
	return x * square(x)
end
local halved = @native function(x: number) return x / 2 end
print(squared(3), square(4), cubed(2), halved(1))
