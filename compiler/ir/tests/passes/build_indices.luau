-- An index that starts as any number and moves by whole steps is checked once, and is then an integer.
local function f(data, at: number)
	while data[at] do at += 1 end
	return at
end
return f

--# after: phis
--# check: = ToInt
--# check: loop b
--# check: int -1099511627776..1099511627776 = Phi
--# not: ToInt
--# check: = GetIndex
