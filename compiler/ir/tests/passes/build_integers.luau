-- Loop counters and counts are machine integers.
local function f()
	local n = 0
	for i = 1, 100 do n += i % 3 end
	return n
end
-- A product that may be -0 stays a number.
local function signed(t)
	for i = -1, 1 do t[1] = i * 0 end
end
return f, signed

--# after: frame
--# count 1: int 0..2 = Mod
--# check: loop b
--# not: f64
--# check: int 1..100 = Phi
--# not: f64
--# check: int 0..2 = Mod
--# not: f64
--# check: Branch
--# after: build signed
--# count 1: f64 = Mul
--# check: loop b
--# check: f64 = Mul
