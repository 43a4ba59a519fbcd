-- Checks values that fast code could keep after they have ceased to be valid.
local pass = ({ function(...) return ... end, print })[tonumber("1")]

-- A missing result must not leave an earlier call's dead result among the roots.
local function missing(n)
	pass(1, { n }, { n })
	collectgarbage()
	local _, second = pass()
	collectgarbage()
	if second then
		print(second[1])
	end
	return second
end
print(missing(1), missing(2))

-- New fields shrink the array between the two uses of its length.
local function shrunk()
	local t = table.create(64, 1)
	t[1000] = 1
	for i = 2, 63 do
		t[i] = nil
	end
	local length = rawlen(t)
	t.a, t.b, t.c = 1, 2, 3
	local last = table.remove(t)
	return length, last
end
print(shrunk())
