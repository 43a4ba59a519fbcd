-- Integer literals: a type apart from numbers, compared and hashed by value, with no operators but equality.
print(0i, 123i, -5i, 1_000i, 0xffi, 0b101i, type(1i), typeof(1i))
print(9223372036854775807i, -9223372036854775807i, 0xFFFFFFFFFFFFFFFFi, 0x8000000000000000i, 9007199254740993i)
print(1i == 1i, 1i ~= 2i, 1i == 1, 0i == false, rawequal(7i, 7i), 9007199254740993i == 9007199254740992i)
print(tostring(42i), `{42i}`, not 0i, 0i and "truthy")

local function try(operation, ...)
	print(pcall(operation, ...))
end
try(function(a, b) return a + b end, 1i, 2i)
try(function(a, b) return a * b end, 1i, 2)
try(function(a) return -a end, 1i)
try(function(a, b) return a < b end, 1i, 2i)
try(function(a) return a .. "" end, 1i)
try(function(a) return a.field end, 1i)
try(function(a) for _ = a, 2 do end end, 1i)
try(function(a) return math.abs(a) end, 1i)

local t = { "number one", [1i] = "integer one", [0x7FF8000000000000i] = "bits of a NaN" }
t[integer.add(1i, 1i)] = "integer two"
print(t[1], t[1i], t[2], t[2i], t[0x7FF8000000000000i], #t)

local stored, total = {}, 0i
for i = 1, 50 do
	total = integer.add(total, integer.mul(integer.create(i), 0x100000001i))
	stored[i] = total
end
collectgarbage("collect")
print(total, stored[1], stored[25], stored[50] == total, table.find(stored, 0x300000003i))

local function echo(...: integer) return ... end
local captured: integer = 5i
local function swap(value) captured, value = value, captured; return value end
print(echo(1i, -1i), swap(6i), swap("text"), captured, coroutine.wrap(echo)(0x123456789ABCDEFi))
print(select(2, pcall(error, 3i)) == 3i)
