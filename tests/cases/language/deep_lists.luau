-- Long lists of varargs do not use up the depth of calls.
local function count(first, ...)
	return if first == nil then 0 else 1 + count(...)
end
local list = table.create(3500, true)
print(count(unpack(list)), coroutine.wrap(count)(unpack(list)))

local function endless(n) return 1 + endless(n + 1) end
print(pcall(endless, 1))
