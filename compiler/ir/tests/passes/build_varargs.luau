-- Extra arguments are read in place.
local function f(...) return select("#", ...), (select(2, ...)) end
return f

--# after: build
--# count 0: Call
--# count 0: LoadVarargs
--# check: = VarargCount
--# check: any = Vararg
