-- A read that has been moved before its loop serves the code after the loop too.
local function f(t, sum: number)
	while sum < 100 do sum += t.scale end
	return sum / t.scale
end
return f

--# after: hoist
--# count 2: GetField "scale"
--# after: reuse2
--# count 1: GetField "scale"
