-- An object from outside a loop is stored before the loop, and not at each call in it.
local function f(g)
	for _ = 1, 9 do g() end
end
return f

--# after: frame
--# check: Spill
--# check: loop b
--# not: Spill
--# check: Call* ; roots v
--# not: Spill
