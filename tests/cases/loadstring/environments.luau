-- The globals of loaded code, and getfenv and setfenv on it and inside it.
greeting = "hello"
loadstring("answer = greeting .. '!'")()
print(answer, getfenv(loadstring("")) == getfenv(1), loadstring("return hidden")())

local sandbox = { value = 1 }
local make = setfenv(loadstring("value += 1 return function() return value, print end"), sandbox)
local made = make()
print(made(), sandbox.value, value, getfenv(made) == sandbox, made == make())
setfenv(made, { value = "own" })
print(made(), make()())

print(loadstring("local before = greeting setfenv(1, { greeting = 'changed' }) return before, greeting")())
local function caller()
	loadstring("setfenv(2, { greeting = 'from below' })")()
	return greeting
end
print(caller(), greeting)

local log = {}
local watched = setmetatable({}, {
	__index = function(_, name) table.insert(log, "get " .. name) return 1 end,
	__newindex = function(_, name, value) table.insert(log, `set {name} {value}`) end,
})
setfenv(loadstring("a, b = c + d, e f += 1"), watched)()
print(table.concat(log, ", "))
print(pcall(setfenv(loadstring("x = 1", "=frozen"), table.freeze({}))))

coroutine.wrap(function()
	setfenv(0, { greeting = "of the thread" })
	print(loadstring("return greeting")())
end)()
print(loadstring("return loadstring('return greeting')()")())
