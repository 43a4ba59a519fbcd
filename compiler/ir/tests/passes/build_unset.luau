-- A number that may not have been set is checked where a loop uses it, and not before the loop.
local function f(list: { number }, options)
	local offset
	if options then offset = #options end
	local sum = 0
	for i = 1, 10 do
		if list[i] < 0 then sum += offset end
	end
	return sum
end
return f

--# after: phis
--# check: nil|number = Phi
--# not: number = Guard
--# check: loop b
--# check: number = Guard
