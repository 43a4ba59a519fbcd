--!strict
-- Generic functions and packs.

local function first<T>(list: { T }): T
	return list[1]
end
local numbers: { number } = { 1, 2 }
local head: number = first(numbers)
local wrong: string = first(numbers) -- error: Type 'number' could not be converted into 'string'
first(1) -- error: Type 'number' could not be converted into

local function map<A, B>(list: { A }, change: (A) -> B): { B }
	local changed = {}
	for index, value in list do
		changed[index] = change(value)
	end
	return changed
end
local texts: { string } = map(numbers, function(n)
	return tostring(n)
end)
local flags: { boolean } = map(numbers, tostring) -- error: could not be converted into '{boolean}'

local function rigid<T, U>(one: T, other: U): T
	print(one.field) -- error: Type 'T' does not have key 'field'
	return other
end

local function default<T>(value: T?, fallback: T): T
	return if value == nil then fallback else value
end
local size: number = default(tonumber("1"), 0)

local function call<A..., R...>(callee: (A...) -> R..., ...: A...): R...
	return callee(...)
end
local function repeated(text: string, count: number): string
	return text:rep(count)
end
local result: string = call(repeated, "a", 2)
local count: number = call(repeated, "a", 2) -- error: Type 'string' could not be converted into 'number'
call(repeated, "a", "2") -- error: Type 'string' could not be converted into 'number'

local function empty<T>(): { T }
	return {}
end
local explicit: { string } = empty<<number>>() -- error: could not be converted into '{string}'
