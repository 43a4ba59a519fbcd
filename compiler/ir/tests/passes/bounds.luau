-- Accesses at constant distances from one offset share a check.
local function f(data: buffer, at: number)
	buffer.writeu8(data, at, buffer.readu16(data, at + 8))
	buffer.copy(data, at - 2, data, at + 16, 4)
end
return f

--# after: reuse2
--# count 4: = Fits
--# after: bounds
--# check: Fits { first: -2, end: 20 }
--# after: dead
--# count 1: = Fits
--# check: CopyBytes
