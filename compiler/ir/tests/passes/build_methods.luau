-- A method is inlined behind one check.
local C = {}
C.__index = C
function C:area() return self.side * self.side end
local function f(s) return s:area() end
print(f(setmetatable({ side = 2 }, C)))

--# after: reuse
--# count 1: GetMethod "area"
--# count 1: GetField "side"
--# count 0: Call
