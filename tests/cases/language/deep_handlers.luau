-- What an xpcall handler can do once metamethods have nested too deeply.
local bottomless = setmetatable({}, { __index = function(self, key) return self[key] end })
local shallow = setmetatable({}, { __index = function(_, key) return key end })
local function fall() return bottomless.key end

print(xpcall(fall, function(message)
	print(message, shallow.works)
	print(pcall(fall))
	print(coroutine.resume(coroutine.create(print)))
	return "handled"
end))
print(xpcall(fall, fall))
print(xpcall(error, function() return select(2, pcall(fall)) end))
