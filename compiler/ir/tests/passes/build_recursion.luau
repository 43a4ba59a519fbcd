-- Results are counted and unboxed through recursion.
local function f(n)
	if n < 1 then return 0 end
	return f(f(n - 1))
end
print(f(3))

--# after: frame -O1
--# count 2: Call(Direct
--# count 0: = ResultCount
--# count 0: = Box
