--!strict
local V = {}
V.__index = V
type V = typeof(setmetatable({} :: { x: number }, V))
function V.new(x: number): V
	return setmetatable({ x = x }, V)
end
function V.__add(a: V, b: V): V
	return V.new(a.x + b.x)
end
print(V.new(1) + 2) -- error: could not be applied
