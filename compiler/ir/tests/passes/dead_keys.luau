-- The unchecked version of a loop works its key out in integers, and so has no use for the number.
local function f(a, base: number)
	for i = 1, #a do a[base + i] = 0 end
end
f({ 1 }, 0)

--# after: version
--# count 2: f64 = Add
--# after: dead2
--# count 1: f64 = Add
--# count 1: SetWithin
