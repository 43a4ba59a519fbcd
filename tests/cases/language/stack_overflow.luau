-- Deep recursion works, endless recursion is an ordinary error, and the program carries on after it.
local function depth(n)
	return if n == 0 then 0 else 1 + depth(n - 1)
end
print(depth(19000), coroutine.wrap(depth)(19000))

local function endless(n)
	return 1 + endless(n + 1)
end
for _ = 1, 2 do
	print(pcall(endless, 1))
end
print(coroutine.resume(coroutine.create(endless), 1))
print(xpcall(endless, function(message) return "handled: " .. message end, 1))

-- Luau has no tail calls.
local function tail()
	return tail()
end
print(pcall(tail))

-- The rest may meet either of two limits first, so only the kind of error is fixed.
local function overflows(body, ...)
	local ok, message = pcall(body, ...)
	return not ok and string.find(message, "stack overflow") ~= nil
end
local ping, pong
function ping(a, b, c) return pong(b, c, a) + a end
function pong(...) return (ping(...)) end
print(overflows(ping, 1, 2, 3))

local mirror = setmetatable({}, {
	__index = function(self, key) return self[key] end,
	__add = function(a, b) return a + b end,
	__call = function(self) return self() end,
	__tostring = function(self) return tostring(self) end,
})
print(overflows(function() return mirror.x end), overflows(function() return mirror + 1 end))
print(overflows(mirror), overflows(tostring, mirror))

local countdown = setmetatable({}, { __index = function(self, n) return if n == 0 then 0 else self[n - 1] + 1 end })
print(countdown[150], depth(19000))
