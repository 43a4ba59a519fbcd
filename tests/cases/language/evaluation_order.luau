-- The order in which operands, arguments, keys and constructor items are evaluated.
local trace = {}
local function note(label, value)
	table.insert(trace, label)
	return value
end
local function flush(...)
	print(table.concat(trace, " "), "=>", ...)
	table.clear(trace)
end

flush(note("a", 1) + note("b", 2) * note("c", 3) ^ note("d", 2))
flush(note("a", "x") .. note("b", "y") .. note("c", "z"))
flush(note("a", 1) > note("b", 2), note("c", 1) >= note("d", 2))
flush(note("a", nil) and note("b", 1) or note("c", false) or note("d", 4))
flush(note("callee", math.max)(note("a", 1), note("b", 2)))
flush(note("object", "text"):sub(note("from", 2), note("to", 3)))
flush(note("table", { 5 })[note("key", 1)])
flush(#{ note("1", 1), [note("k", "k")] = note("v", 2), x = note("x", 3), note("2", 4) })
flush(`{note("a", 1)}{note("b", 2)}`)
flush(if note("test", false) then note("a", 1) elseif note("again", true) then note("b", 2) else note("c", 3))

local t = { n = 1 }
note("table", t)[note("key", "n")] = note("value", 2)
flush(t.n)
note("table", t)[note("key", "n")] += note("value", 3)
flush(t.n)
for _ = note("from", 1), note("to", 2), note("step", 1) do
	note("body")
end
flush()
local _ = note("kept", 1), note("surplus", 2)
flush()

local spy = setmetatable({}, {
	__index = function(_, key) return note("get " .. key, if key == "method" then select else 1) end,
	__newindex = function(_, key) note("set " .. key) end,
})
spy.a = spy.b + spy.c
flush()
spy.a += note("value", 1)
flush()
pcall(function() spy:method(note("argument", 1)) end)
flush()
pcall(function() spy.method(note("argument", 1)) end)
flush()
pcall(function() undefinedGlobal(note("argument", 1)) end)
flush()

-- A local operand is read when the operator runs; a field, a global or an upvalue, where it stands.
local n = 1
total = 1
local function bump()
	n += 10
	t.n += 10
	total += 10
	return 0
end
print(n + bump(), t.n + bump(), total + bump())
print(n, bump(), n)
print(n .. bump(), (n) + bump(), -n + bump(), n < bump() + n)
print(pcall(function() return n + bump() end))
n += bump()
t.n += bump()
print(n, t.n)
local list = { n, bump(), n }
print(list[1], list[3])

local target = { "old" }
local function retarget()
	target = { "new" }
	return 1
end
print(target[retarget()])
