-- A tight loop gets a version that checks its bounds once, before it starts.
local function f(a, b, base: number)
	for i = 1, #a do a[i] = b[base + i] * i end
end
f({ 1 }, { 2 }, 0)

--# after: dead
--# count 1: loop b
--# after: version
--# count 2: loop b
--# count 1: GetWithin
--# count 1: SetWithin
--# count 1: GetIndex
--# count 1: SetIndex
--# check: ArraySize
--# check: loop b
--# check: GetWithin
--# after: version -O1
--# count 1: loop b
