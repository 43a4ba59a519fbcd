--# build: --vector-size 4
--# no-oracle: its vectors are 3-wide. The output is from a `luau` command built with LUA_VECTOR_SIZE=4.
-- Vectors with a fourth component.
local a, b = vector.create(1, -2, 2, 4), vector.create(0.5, 4, -1, -8)
print(a, vector.create(1, 2), vector.create(1, 2, 3), vector.zero, vector.one)
print(a.w, b.W, a + b, a - b, a * b, a / b, a // b, -a, a * 2, 8 / a)
print(a == vector.create(1, -2, 2, 4), a == vector.create(1, -2, 2), ({ [a] = "found" })[vector.create(1, -2, 2, 5)])
print(pcall(rawset, {}, vector.create(0, 0, 0, 0 / 0), 1))

for _, name in { "abs", "ceil", "floor", "sign", "magnitude", "normalize", "cross", "dot", "max", "min" } do
	print(name, vector[name](a, b), vector[name](b, a))
end
print(vector.clamp(b, -vector.one, vector.one), vector.lerp(a, b, 0.5), string.format("%.6f", vector.angle(a, b)))

local sum, length = vector.zero, 0
for step = 1, 100 do
	sum += vector.create(step, 1, 0, -step) * 0.5
	length += vector.dot(sum, vector.one) + vector.magnitude(a) + sum.w
end
print(sum, length)
