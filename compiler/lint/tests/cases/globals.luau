--!nocheck
print(missing, missing.field, _G, _VERSION, integer, vector, buffer, newproxy, gcinfo, loadstring)
print(collectgarbage, warn, class, types)
counter += 1
shared = 1
math = nil
function select() end
function neverCalled() end
function _quiet() end
function recursive() recursive() end
function replaced() end
replaced = nil

local function first(flag)
	onlyHere = 1
	scratch = 2
	if flag then
		maybe = 3
	end
	return function()
		return onlyHere
	end, scratch, maybe, shared
end
local second = function()
	scratch, maybe, inner = 4, 5, 6
	function nested() end
	return scratch, maybe, inner
end
_ = first(second)
print(_)
type Hidden = typeof(elsewhere)
type function same(t)
	return t, outside
end
