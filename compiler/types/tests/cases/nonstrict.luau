-- The default mode reports faults in annotations, and library calls that cannot be right.

local count: number = "three"
local function half(value: number)
	return value / 2
end
half("a")
print(({}).missing, count.field)

local strange: Strange = 1 -- error: Unknown type 'Strange'
math.abs("one") -- error: the function 'math.abs' expects to get a number as its 1st argument, but is being given a string
string.rep("a") -- error: the function 'string.rep' will error at runtime if it is not called with 2 arguments
math.abs(tonumber("1"))

-- Here it is the lint UnknownGlobal that reports this.
print(undefined) -- official only
