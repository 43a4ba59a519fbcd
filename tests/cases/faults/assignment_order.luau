-- Checks when the locals of a multiple assignment are written and read, which closures can see.
local function test()
	local a, b, t = 1, 2, {}
	local function read()
		return a
	end
	local function bump()
		a += 100
		return 0
	end
	a, b = 5, read()
	print(a, b)
	a, b = 6, read() + a
	print(a, b)
	a, t.x = 7, read()
	print(a, t.x)
	t.x, b = a, bump()
	print(a, b, t.x)
	a, t[a] = 8, read()
	print(a, t[107], t[8])
	t.x, a, b = a, 9, read()
	print(a, b, t.x)
	a, b, t.x = 10, read()
	print(a, b, t.x)
	a, b = 11, (function() return a end)(), bump()
	print(a, b)
	a, b = 12, 13, bump()
	print(a, b)
	a, b = b, a
	print(a, b)
	a, a = 14, a + 1
	print(a)
	local c, d = 1, 2
	t.x, c, d, t.y = c, d, c, d
	print(c, d, t.x, t.y)
end
test()
