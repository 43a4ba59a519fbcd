-- Parameters arrive unboxed, whether an annotation or the callers say that they are numbers.
local function f(x: number) return x * x end
local function inferred(x) return x * x end
print(inferred(2))
return f

--# after: build
--# count 1: f64 = Parameter(1)
--# count 1: f64 = Mul
--# count 0: Guard
--# after: build inferred
--# count 1: f64 = Parameter(1)
--# count 1: f64 = Mul
--# count 0: Guard
