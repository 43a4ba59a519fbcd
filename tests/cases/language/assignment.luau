-- Multiple assignment: adjusting the counts, swaps, targets that depend on each other, and compound forms.
local function three() return 1, 2, 3 end
local function nothing() end

local a, b, c, d = three()
print(a, b, c, d)
a, b, c, d = three(), three()
print(a, b, c, d)
a, b, c = (three())
print(a, b, c)
a, b, c = nothing(), 5, nothing()
print(a, b, c)
a, b = 1, 2, print("surplus runs")
a, b = b, a
print(a, b)
a, b, c = b, a + b, a
print(a, b, c)
a, a = 1, 2
print(a)

local t, i = { 10, 20, 30 }, 1
i, t[i] = i + 1, 99
print(i, t[1], t[2])
t[i], i = 77, i + 1
print(i, t[2], t[3])
t[1], t[2], t[3] = t[3], t[1], t[2]
print(t[1], t[2], t[3])
t.x, t.x = "left", "right"
print(t.x)
local old = t
t, t.y = {}, "in the old table"
print(old.y, t.y)

local node = { value = 1, next = { value = 2, next = { value = 3 } } }
local reversed = nil
while node do
	node.next, reversed, node = reversed, node, node.next
end
print(reversed.value, reversed.next.value, reversed.next.next.value, reversed.next.next.next)

local spy = setmetatable({}, { __newindex = function(_, key, value) print("set", key, value) end })
spy.first, spy.second, spy[3] = three()

local upvalue = 1
first = 2
local function rotate(x)
	upvalue, first, x = first, x, upvalue
	return x
end
print(rotate(3), upvalue, first)

local x = 1
local x, y = x + 1, x
print(x, y)
x = { x, { x } }
print(x[1], x[2][1])
y = y and nil or y + 1
print(y)
for round = 1, 2 do
	local fresh
	print(fresh)
	fresh = round
end

local n = 7
n += 3; n -= 1; n *= 4; n /= 8; n ^= 2; n //= 2; n %= 7
n ..= "!"
print(n)
local sum = 10
sum -= 2 - 1
sum *= three()
print(sum)
