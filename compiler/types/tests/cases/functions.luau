--!strict
-- Calls, results, and what is inferred of functions.

local function area(width: number, height: number, unit: string?): number
	return width * height
end
area(1, 2)
area(1) -- error: Function expects 2 to 3 arguments, but only 1 is specified
area(1, 2, "m", "ignored")
area(1, "2") -- error: Type 'string' could not be converted into 'number'
local label: string = area(1, 2) -- error: Type 'number' could not be converted into 'string'
local one, two = area(1, 2) -- error: Function only returns 1 value, but 2 are required here
area(1, 2)() -- error: Cannot call a value of type number

local function sum(...: number): number
	local first: string = ... -- error: could not be converted into 'string'
	return 0
end
sum(1, 2, "3") -- error: could not be converted into 'number'

local function pair(): (number, string)
	return 1 -- error: Type pack '(number)' could not be converted into '(number, string)'
end
local function surplus(): number
	return 1, 2 -- error: could not be converted into '(number)'
end
area(pair()) -- error: Type 'string' could not be converted into 'number'

local function partial(flag: boolean): number
	if flag then
		return 1
	end
end -- error: Not all codepaths in this function return 'number'.
local function raising(flag: boolean): number
	if flag then
		return 1
	end
	error("no")
end
local function endless(): number
	while true do
		if math.random() > 0.5 then
			return 1
		end
	end
end

local function inferred(flag: boolean)
	return if flag then 1 else nil
end
local certain: number = inferred(true) -- error: Type 'number?' could not be converted into 'number'

local function root(x)
	return math.sqrt(x)
end
root("4") -- error: Type 'string' could not be converted into 'number'
local function increment(x) -- official only
	return x + 1
end
increment({}) -- error: could not be converted into 'number'
local function same(x)
	return x
end
local copy: string = same(1) -- error: Type 'number' could not be converted into 'string'
local function flexible(x)
	return if type(x) == "number" then math.abs(x) else 0
end
flexible("a")

local function apply(callback: (number) -> string) end
apply(function(n)
	return string.upper(n) -- error: Type 'number' could not be converted into 'string'
end)
apply(tostring)
apply(math.abs) -- error: could not be converted into '(number) -> string'
apply(area) -- error: could not be converted into '(number) -> string'

local function notify(callback: (() -> ())?)
	callback() -- error: could be nil
end

local function overloaded(convert: ((number) -> string) & ((string) -> number))
	local text: string = convert(1)
	local wrong: string = convert("1") -- error: Type 'number' could not be converted into 'string'
	convert(true) -- error: None of the overloads
end

function usesLater()
	return definedLater(1)
end
function definedLater(x: number)
	return x
end
definedLater("1") -- error: could not be converted into 'number'

local function invoke(callback)
	return callback()
end
invoke(print)
invoke(1) -- error: Type 'number' could not be converted
