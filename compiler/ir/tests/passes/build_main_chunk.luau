-- A main chunk is optimised only in its loops.
local t = { 1, 2 }
print(#t)
for i = 1, 2 do t[i] += 1 end
print(t[1])

--# after: build main_chunk
--# count 1: loop b
--# count 0: NewTable
--# count 0: CopyTemplate
--# count 0: Call
--# check: reentries
--# after: version main_chunk
--# count 2: loop b
