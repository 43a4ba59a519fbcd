-- A test of a value's type keeps its other types out of what the tested code stores.
local Size = {}
local function size(width) return setmetatable({ width = width }, Size) end
function Size.__mul(a, b)
	if type(b) == "number" then return size(a.width * b) end
	return size(a.width * b.width)
end
local function f(a) return a.width + 1 end
print(f(size(1) * 2 * size(3)))

--# after: build
--# check: f64 = Add
