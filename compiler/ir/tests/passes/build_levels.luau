-- The lowest level has only generic bodies.
local function f(x) return x + 1 end
print(f(1))

--# after: frame -O0
--# absent
--# after: frame -O0 main_chunk
--# absent
--# after: build -O1
--# check: f64 = Add v* 1.0
