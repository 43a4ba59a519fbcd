-- The unchecked version of a loop works its key out in integers, and so has no use for the number.
local function f(a, stride: number)
	for i = 1, #a do a[i * stride] = 0 end
end
f({ 1 }, 1)

--# after: version
--# count 2: f64 = Mul
--# after: dead2
--# count 1: f64 = Mul
--# count 1: SetWithin
