-- A store to a key that has just been read cannot reshape its table.
local function f(t, i: number)
	t.x += 1
	t[i] += 1
end
return f

--# after: phis
--# check: SetField "x"
--# check: SetIndex
--# after: reuse
--# count 1: ReplaceField "x"
--# count 1: ReplaceIndex
--# not: SetField
--# not: SetIndex
