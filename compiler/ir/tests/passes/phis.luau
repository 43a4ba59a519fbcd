-- The builder gives `same` a phi because the loop assigns it, but it only ever has one value.
local function f(same, count: number)
	while count > 0 do
		local copy = same
		same = copy
		count -= 1
	end
	return same
end
return f

--# after: build
--# check: loop b
--# next: any = Phi
--# next: f64 = Phi
--# after: phis
--# check: loop b
--# next: f64 = Phi
