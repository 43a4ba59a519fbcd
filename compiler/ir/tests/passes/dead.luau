-- What nothing uses is dropped, unless it may stand for an error.
local function f(x: number, t)
	local _root, _vector, _field = math.sqrt(x), vector.create(x, x, x), t.field
	return x
end
return f

--# after: reuse2
--# check: Math(Sqrt)
--# check: MakeVector
--# after: dead
--# count 0: Math(Sqrt)
--# count 0: MakeVector
--# count 1: GetField "field"
