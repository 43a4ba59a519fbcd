-- Equal computations are merged, but new objects and random numbers are not.
local function f(x: number) return math.sqrt(x) + math.sqrt(x) end
local function distinct() return {}, {}, math.random() + math.random() end
return f, distinct

--# after: phis
--# count 2: Math(Sqrt)
--# after: reuse
--# count 1: Math(Sqrt)
--# after: frame distinct
--# count 2: NewTable
--# count 2: Runtime(Random)
