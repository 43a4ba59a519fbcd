--!strict
-- The built-in type functions.

type User = { id: number, name: string, tags: { string }, boss: User? }
type A = { x: number, y: number }
type B = { x: string, z: number }
local _: keyof<User> = "id"
local _: keyof<User> = "nmae" -- error: could not be converted
local _: keyof<A | B> = "x"
local _: keyof<A | B> = "y" -- error: Type '"y"' could not be converted into '"x"'
local _: keyof<A & { w: number }> = "w"
local _: keyof<{ [string]: number }> = "any"
local _: keyof<{ [string]: number }> = 1 -- error: Type 'number' could not be converted into 'string'
local _: keyof<{ number }> = 1 -- error: Type 'number' could not be converted into 'never'
local _: keyof<{}> = "a" -- error: Type 'string' could not be converted into 'never'
local _: keyof<number> = "a" -- error: Type 'number' does not have keys, so 'keyof<number>' is invalid
local _: keyof<any> = "a"
local _: keyof<A, B> = "x" -- error: Generic type 'keyof' expects 1 type argument, but 2 are specified
local _: index<User, "id"> = 1
local _: index<User, "id"> = "4" -- error: Type 'string' could not be converted into 'number'
local _: index<User, "id" | "name"> = "4"
local _: index<User, "id" | "name"> = true -- error: Type 'boolean' could not be converted into 'number | string'
local _: index<User, "nope"> = 1 -- error: Property '"nope"' does not exist on type 'User'
local _: index<User, keyof<User>> = true -- error: could not be converted
local _: index<A | B, "x"> = "s"
local _: index<A | B, "y"> = 1 -- error: Property '"y"' does not exist on type 'A | B'
local _: index<{ string }, number> = 1 -- error: Type 'number' could not be converted into 'string'
local _: index<{ [string]: boolean }, "k"> = 1 -- error: Type 'number' could not be converted into 'boolean'
local _: index<index<User, "tags">, number> = "s"
local _: index<User, string> = 1 -- error: Property 'string' does not exist on type 'User'
local _: rawget<User, "id"> = "s" -- error: Type 'string' could not be converted into 'number'
local _: rawget<User, "nope"> = nil
local _: rawget<User, "nope"> = 1 -- error: Type 'number' could not be converted into 'nil'
local Base = { greet = "hi" }
local obj = setmetatable({ own = 1 }, { __index = Base })
type Obj = typeof(obj)
local _: keyof<Obj> = "greet"
local _: rawkeyof<Obj> = "greet" -- error: Type '"greet"' could not be converted into '"own"'
local _: rawkeyof<Obj> = "own"
local _: index<Obj, "greet"> = 1 -- error: Type 'number' could not be converted into 'string'
local _: rawget<Obj, "greet"> = "hi" -- error: Type 'string' could not be converted into 'nil'
local _: getmetatable<Obj> = { __index = Base }
local _: getmetatable<Obj> = 1 -- error: could not be converted
local _: getmetatable<A> = nil
local _: getmetatable<A> = 1 -- error: Type 'number' could not be converted into 'nil'
type S = setmetatable<A, { __index: { len: (A) -> number } }>
local function _(s: S)
	local _: string = s:len() -- error: Type 'number' could not be converted into 'string'
	local _ = s.nope -- error: Key 'nope' not found in table 'S'
	local _: index<getmetatable<S>, "__index"> = 1 -- error: could not be converted
end

local _: setmetatable<number, {}> = 1 -- error: Type function instance setmetatable<number, {  }> is uninhabited
local _: S = { x = 1, y = 2 } -- error: Type '{ x: number, y: number }' could not be converted into 'S'
local _: add<number, number> = "s" -- error: Type 'string' could not be converted into 'number'
local _: add<number, string> = 1 -- error: Type function instance add<number, string> is uninhabited
local _: concat<string, number> = 1 -- error: Type 'number' could not be converted into 'string'
local _: len<{ number }> = "s" -- error: Type 'string' could not be converted into 'number'
local _: unm<number> = "s" -- error: Type 'string' could not be converted into 'number'
local _: lt<number, number> = 1 -- error: Type 'number' could not be converted into 'boolean'
local _: eq<number, number> = 1 -- error: Type 'number' could not be converted into 'boolean'
local _: mul<vector, number> = 1 -- error: Type 'number' could not be converted into 'vector'
local _: len<number> = 1 -- error: Type function instance len<number> is uninhabited
local Colours = { red = 1, green = 2 }
type Colour = keyof<typeof(Colours)>
local _: Colour = "red"
local _: Colour = "blue" -- error: Type '"blue"' could not be converted into 'Colour'
local function paint(c: Colour): number return Colours[c] end
paint("green")
paint("gren") -- error: Type '"gren"' could not be converted into 'Colour'
local function _(c: Colour): string return Colours[c] end
type Keys<T> = keyof<T>
local _: Keys<A> = "z" -- error: Type '"z"' could not be converted into 'Keys<A>'
type Values<T> = index<T, keyof<T>>
local _: Values<A> = "z" -- error: Type 'string' could not be converted into 'Values<A>'
local function pick<T>(t: T, k: keyof<T>): any return (t :: any)[k] end
local pa: A = { x = 1, y = 2 }
pick(pa, "x")
pick(pa, "q") -- error: Type '"q"' could not be converted into '"x" | "y"'
local function get<T, K>(t: T, k: K & keyof<T>): index<T, K> return (t :: any)[k] end
local _: number = get(pa, "x")
local _: string = get(pa, "x") -- error: Type 'number' could not be converted into 'string'
local function getid<T>(t: T): index<T, "id"> return (t :: any).id end
local _: string = getid({ id = 1 }) -- error: Type 'number' could not be converted into 'string'
local _ = getid(pa) -- error: Property '"id"' does not exist on type 'A'
local function _(u: User, k: keyof<User>, j: "id" | "name", s: string)
	local _: number = u[j] -- official only
	local _ = u[k] -- official only
	local _ = u[s] -- official only
	local _: number = k -- error: could not be converted
	local _: string = k
	if k == "zzz" then end
end

local function sum<T>(a: T, b: T): add<T, T> return a + b end
local _: string = sum(1, 2) -- error: Type 'number' could not be converted into 'string'
local _: string = getmetatable(obj) -- error: could not be converted
local _: number = getmetatable(obj).__index.greet -- error: Type 'string' could not be converted into 'number'
local _: string = rawget(pa, "x") -- official only
type Unused = index<User, "nope"> -- error: Property '"nope"' does not exist on type 'User'
type Unused2 = keyof<string> -- error: Type 'string' does not have keys, so 'keyof<string>' is invalid
local _: index<User?, "id"> = 1 -- error: Property '"id"' does not exist on type 'User?'
local _: keyof<User?> = "id" -- error: Type 'User?' does not have keys, so 'keyof<User?>' is invalid
local _: index<User> = 1 -- error: Generic type 'index' expects 2 type arguments, but only 1 is specified
local _: getmetatable<string> = 1 -- error: could not be converted
local _: getmetatable<setmetatable<{}, { __metatable: "locked" }>> = "open" -- error: Type '"open"' could not be converted into '"locked"'
local _: rawget<User, "id"> = nil -- error: Type 'nil' could not be converted into 'number'
local _: index<string, "len"> = 1 -- error: Property '"len"' does not exist on type 'string'
local _: keyof<vector> = "x"
local _: keyof<{ [number]: string, a: number }> = "b" -- error: Type '"b"' could not be converted into '"a"'
local Late = {}
type LateKey = keyof<typeof(Late)>
Late.a = 1
local _: LateKey = "a"
local _: LateKey = "b"
Late.b = 2
local _: LateKey = "c" -- error: Type '"c"' could not be converted into 'LateKey'
local _: keyof<{ ["a" | "b"]: number }> = "c"

do
	type Enum = keyof<typeof({ A = 1, B = 2 })>
	local handlers: { [Enum]: () -> () } = { A = function() end, C = function() end } -- error: Type '"C"' could not be converted into 'Enum'
	handlers.D = function() end -- error: Cannot add property 'D' to table '{ [Enum]: () -> () }'
	local _ = handlers["Z"] -- error: Key 'Z' not found in table '{ [Enum]: () -> () }'
	local FROZEN = table.freeze({ red = 1, green = 2 })
	local _: keyof<typeof(FROZEN)> = "blue" -- error: Type '"blue"' could not be converted into '"green" | "red"'
	local _: index<typeof(FROZEN), "red"> = "s" -- error: Type 'string' could not be converted into 'number'
	FROZEN.red = 2 -- error: is read-only
	FROZEN.blue = 2 -- error: Cannot add property
	local FL = table.freeze({ 1, 2 })
	FL[1] = 2
	table.insert(FL, 3)
	type User = { id: number, name: string }
	local function set<K>(u: User, k: K & keyof<User>, v: index<User, K>) end
	local u: User = { id = 1, name = "n" }
	set(u, "id", 2)
	set(u, "id", "s") -- error: Type 'string' could not be converted into 'number'
	set(u, "zz", 1) -- error: Type '"zz"' could not be converted into 'string & keyof<User>'
	local function get<T, K>(t: T, k: K): index<T, K> return (t :: any)[k] end
	local _: number = get(u, "id" :: "id")
	local _: string = get(u, "id" :: "id") -- error: Type 'number' could not be converted into 'string'
	local _ = get(u, "zz" :: "zz") -- error: Property '"zz"' does not exist on type 'User'
	local function _(k: keyof<User>)
		if k == "id" then elseif k == "name" then else local _: never = k end
		if k == "id" then else local _: never = k end -- error: Type '"name"' could not be converted into 'never'
	end

	local function keys<T>(t: T): { keyof<T> } return {} end
	local _: { "id" | "name" } = keys(u)
	local _: { string } = keys(u) -- error: each element must stay a 'keyof<User>'
	local _: { number } = keys(u) -- error: Type '{keyof<User>}' could not be converted into '{number}'
end
