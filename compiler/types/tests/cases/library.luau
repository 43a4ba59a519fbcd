--!strict
-- Operators and the standard library.

local text, count, direction = "a", 1, vector.create(1, 2, 3)
print(count + text) -- error: Operator '+' could not be applied to operands of types number and string
print(text .. count, #text, -count, direction * 2 + direction)
print(text .. nil) -- error: Operator '..' could not be applied
print(#count) -- error: Operator '#' could not be applied to operand of type number
print(-text) -- error: Operator '-' could not be applied
print(count < text) -- error: Types 'number' and 'string' cannot be compared with relational operator <
print(count == text) -- error: Cannot compare unrelated types 'number' and 'string' with '=='
print(direction + 1) -- error: Operator '+' could not be applied
for _ = 1, text do -- error: could not be converted into 'number'
end

math.floor(text) -- error: Type 'string' could not be converted into 'number'
math.flor(1) -- error: Key 'flor' not found
buffer.readu8(text, 0) -- error: could not be converted into 'buffer'
local parsed: number = tonumber(text) -- error: Type 'number?' could not be converted into 'number'
local floor = math.floor
floor() -- error: Function expects 1 argument, but none are specified

print(string.format("%d%% of %s, %*", count, text, direction))
print(string.format("%d", text)) -- error: Type 'string' could not be converted into 'number'
print(("%s %s"):format(text)) -- error: Argument count mismatch
local word: string = string.match(text, "%a+") -- error: Type 'string?' could not be converted into 'string'
local position: string? = word:match("[(]()") -- error: could not be converted into 'string?'

local ok, root = pcall(math.sqrt, 4)
local rootText: string = root -- error: Type 'number' could not be converted into 'string'
local howMany: string = select("#", 1) -- error: Type 'number' could not be converted into 'string'
local year: number = os.date("*t").year
local frozen = table.freeze({ size = 1 })
print(frozen.sise) -- error: Key 'sise' not found
local sorted: { string } = { "b", "a" }
table.sort(sorted, function(left, right): boolean -- official only
	return left:lowr() < right -- error: does not have key 'lowr'
end)

print(tostring(nil))
print(tostring()) -- error: expects 1 argument, but none are specified
table.insert({ 1 }) -- error: expects 2 arguments
print(require()) -- error: expects 1 argument
print(require(42)) -- error: could not be converted
