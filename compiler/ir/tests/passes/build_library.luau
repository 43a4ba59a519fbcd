-- Library functions are instructions, also when they are called through variables.
local band
if bit32 then band = bit32.band end
local function f(b, x) return band(buffer.readu8(b, 1), math.floor(x)) end
return f

--# after: build
--# count 1: Read(U8)
--# count 1: Math(Floor)
--# count 1: Bit(And)
--# count 0: Call
