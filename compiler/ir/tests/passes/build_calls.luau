-- A known callee is called directly, or inlined.
local function g(x) return x + 1 end
local function f(x) return g(x) * 2 end
print(f(1))

--# after: build -O1
--# count 1: Call(Direct f1)
--# after: build
--# count 0: Call
--# count 1: Add
--# check: >f1:* = Add
--# check: = Mul
