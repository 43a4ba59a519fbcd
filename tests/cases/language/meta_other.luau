-- __call, __len, __tostring, __metatable, __type and __namecall, on tables and on userdata.
local callable = setmetatable({ name = "c" }, {
	__call = function(self, ...)
		return self.name, select("#", ...), ...
	end,
})
print(callable())
print(callable(1, nil, 3, nil))
print(pcall(callable, "protected"))
print(select(2, ({ method = callable }):method(7)) == 2)
print(pcall(function() setmetatable({}, { __call = callable })() end))
print(pcall(function() setmetatable({}, { __call = 1 })() end))
print(setmetatable({}, { __call = type })())

local function sized(result)
	return setmetatable({ 1, 2, 3 }, { __len = function() return result end })
end
print(#sized(10), #sized(-1.5), rawlen(sized(10)), select("#", unpack(sized(1))))
print(pcall(function() return #sized("ten") end))
print(pcall(function() return #sized(nil) end))

local named = setmetatable({}, { __tostring = function() return "named", "dropped" end })
print(named, tostring(named), `<{named}>`, string.format("%*", named))
print(pcall(tostring, setmetatable({}, { __tostring = function() return {} end })))
print(pcall(tostring, setmetatable({}, { __tostring = function() error("inside") end })))
print(pcall(function() return "x" .. named end))

local locked = setmetatable({}, { __metatable = "locked", __index = { x = 1 } })
print(getmetatable(locked), locked.x, pcall(setmetatable, locked, {}))
print(getmetatable(setmetatable({}, { __metatable = false })))
print(getmetatable(setmetatable(setmetatable({}, {}), nil)), getmetatable(1), getmetatable(print), getmetatable(nil))
print(typeof(setmetatable({}, { __type = "Custom" })))

local proxy = newproxy(true)
local meta = getmetatable(proxy)
print(pcall(function() return proxy.field end))
print(pcall(function() return #proxy end))
meta.__index = function(_, key) return function() return "index " .. key end end
meta.__newindex = function(_, key, value) print("set", key, value) end
meta.__len = function() return 42 end
meta.__call = function(_, x) return x * 2 end
meta.__tostring = function() return "proxy" end
meta.__type = "Custom"
proxy.field = 1
print(proxy, type(proxy), typeof(proxy), #proxy, proxy(21), proxy:method())
meta.__namecall = function(self, ...) return "namecall", self == proxy, ... end
print(proxy.method(), proxy:method(1, 2))
print(pcall(function() setmetatable({}, { __namecall = meta.__namecall }):method() end))
