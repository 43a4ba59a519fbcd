-- Vectors and integers are boxed only at the end.
local function f(a: vector, b: vector) return vector.cross(a + b, a * 2) end
local function integers(a, b) return integer.mul(integer.add(a, b), 3i) end
return f, integers

--# after: dead
--# count 1: = Box
--# count 0: Call
--# after: dead integers
--# count 1: = Box
--# count 0: Call
