-- The message of an assert is left to the generic body, unless it is used again.
local function f(size: number, name: string)
	assert(size > 0, name .. " is empty")
	assert(size < 9, `{name} has {size}`)
	assert(size ~= 5, ("%s has %d"):format(name, size))
end
local function used(size: number, name: string)
	local message = name .. " is empty"
	assert(size > 0, message)
	return message
end
for i = 1, 2 do print(pcall(f, i, "a"), pcall(used, i, "a")) end

--# after: build
--# count 0: site
--# after: build used
--# check: Concat
