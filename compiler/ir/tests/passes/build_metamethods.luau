-- An operand that may have a metamethod is not guarded.
local m = { __add = function() return 1 end }
local function f(x) return x + 1 end
f(setmetatable({}, m))
f(1)

--# after: build generic
--# check: Add r1<number|table with arithmetic> 1
--# after: build
--# count 1: any = Add v* box(1)  ; site f* line 3
--# count 0: Guard
