--!strict
-- Aliases: their scopes, recursion, generics, defaults and packs.

local early: Later = { next = { next = nil } }
type Later = { next: Later? }
local broken: Later = { next = 1 } -- error: could not be converted into 'Later?'

type Id = number
do
	type Id = string
	local inner: Id = 1 -- error: could not be converted into 'Id'
	type Hidden = boolean
end
local outer: Id = 1
local hidden: Hidden = true -- error: Unknown type 'Hidden'
type Id = boolean -- error: Redefinition of type 'Id', previously defined at line 8

type Pair<A, B = A> = { first: A, second: B }
local twins: Pair<number> = { first = 1, second = 2 }
local odd: Pair<number> = { first = 1, second = "2" } -- error: Type 'string' could not be converted into 'number'
local mixed: Pair<number, string> = { first = 1, second = "2" }
local many: Pair<number, string, nil> = mixed -- error: Generic type 'Pair<A, B>' expects 1 to 2 type arguments, but 3 are

type Tree<T> = { value: T, children: { Tree<T> } }
local function total(tree: Tree<number>): number
	return tree.value + total(tree.children[1])
end
local function wrong(tree: Tree<string>): number
	return total(tree) -- error: Type 'Tree<string>' could not be converted into 'Tree<number>'
end

type Handler<A...> = (A...) -> ()
local function fire(handler: Handler<number, string>, quiet: Handler<()>)
	handler(1, "a")
	handler("a", "a") -- error: Type 'string' could not be converted into 'number'
	quiet()
	quiet(1) -- error: Function expects 0 arguments, but 1 is specified
end

type Json = nil | boolean | number | string | { Json } | { [string]: Json }
local json: Json = { list = { 1, "a" } }
local code: Json = print -- error: could not be converted into 'Json'

type function Same(given)
	return given
end
local computed: Same<number> = "a" -- official only
local key: keyof<Later> = "previous" -- error: could not be converted into '"next"'
