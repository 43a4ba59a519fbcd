-- Sums whose bits are wanted stay integers, with a check on what is added, even when they grow from round to round.
local MASK = bit32.lshift(1, 24) - 1
local function f(words: { number }, a: number, b: number)
	for i = 1, 64 do
		a, b = b, a + bit32.band(b, MASK) + words[i]
	end
	return bit32.bxor(a, b)
end
return f

--# after: dead
--# check: loop b
--# not: f64 = Phi
--# not: GetStatic
--# check: 16777215
--# check: = ToInt
--# not: f64 = Add
