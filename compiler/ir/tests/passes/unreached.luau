-- A function that nothing calls, or calls only from such a function, gets no fast body. One that is lost from sight does.
local Used, Keyed = {}, {}
local function helper(n) return n + 1 end
function Used.called(n) return n + 2 end
function Used.spare(n) return helper(n) end
function Keyed.computed(n) return n + 3 end
local function handed(n) return n + 4 end
local Meta = { __len = function() return 5 end }
function Meta.__tostring() return "shown" end
print(Used.called(1), Keyed[...](2), coroutine.wrap(handed)(3), setmetatable({}, Meta))

--# after: frame spare
--# absent
--# after: frame helper
--# absent
--# after: frame called
--# check: Return
--# after: frame computed
--# check: Return
--# after: frame handed
--# check: Return
--# after: frame __tostring
--# check: Return
