-- A variable named after a function of a library that the program never names must not make it need that library.
local tools = {}
tools[string.lower("SQRT")] = function(x)
	return x / 2
end
local sqrt = tools.sqrt

local function halve(x)
	return sqrt(x)
end
print(halve(9))
