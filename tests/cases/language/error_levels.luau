-- error() with each level and each kind of value, through small functions, metamethods and library callbacks.
local function inner(level)
	error("at " .. tostring(level), level)
end
local function middle(level)
	inner(level)
end
local function outer(level)
	return middle(level)
end
for level = -1, 7 do
	print(pcall(outer, level))
end
print(pcall(outer))
print(pcall(outer, 2.9))
print(pcall(outer, "2"))

print(pcall(error))
print(pcall(error, nil))
print(pcall(error, "direct"))
print(pcall(error, "direct", 2))
print(pcall(function() error(42) end))
print(type(select(2, pcall(function() error(42, 0) end))))
print(pcall(function() error(true) end))
print(pcall(function() error("") end))
print(#select(2, pcall(function() error("a\0b", 0) end)))
local object = setmetatable({}, { __tostring = function() return "object" end })
print(select(2, pcall(function() error(object, 2) end)) == object)

local function blameCaller()
	error("from a metamethod", 2)
end
local strict = setmetatable({}, { __index = blameCaller, __newindex = blameCaller, __add = blameCaller, __call = blameCaller })
print(pcall(function() return strict.x end))
print(pcall(function() strict.x = 1 end))
print(pcall(function() return strict + 1 end))
print(pcall(function() strict() end))

for level = 1, 3 do
	print(pcall(function()
		table.sort({ 2, 1 }, function()
			error("in a comparator", level)
		end)
	end))
end

print(pcall(function()
	local _, message = pcall(outer, 1)
	error(message)
end))
print(coroutine.resume(coroutine.create(inner), 2))
print(pcall(function() assert(false) end))
print(pcall(function() assert(nil, "reason") end))
print(pcall(function() assert() end))
