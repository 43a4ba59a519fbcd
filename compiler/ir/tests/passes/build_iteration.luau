-- Loops over tables call no iterator.
local function with_ipairs(t) for _, v in ipairs(t) do t.last = v end end
with_ipairs({ 1 })
local function with_pairs(t) for _, v in pairs(t) do t.last = v end end
with_pairs({ 1 })
local function with_next(t) for _, v in next, t do t.last = v end end
with_next({ 1 })
local function bare(t) for _, v in t do t.last = v end end
bare({ 1 })

--# after: build with_ipairs
--# count 0: Call
--# count 0: IterNext
--# after: build with_pairs
--# count 0: Call
--# count 0: IterNext
--# after: build with_next
--# count 0: Call
--# count 0: IterNext
--# after: build bare
--# count 0: Call
--# count 0: IterNext
