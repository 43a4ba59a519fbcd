-- Values held only by temporaries, arguments and old objects survive the collections that happen around them.
local function fresh(n)
	return { label = "item" .. n }
end
local function churn(...)
	for i = 1, 20 do
		local _ = table.concat({ i, "garbage" })
	end
	collectgarbage("collect")
	return ...
end
local function labels(...)
	local parts = {}
	for i, item in { ... } do parts[i] = item.label end
	return table.concat(parts, " ")
end

print(labels(fresh(1), churn(fresh(2)), fresh(3), churn(fresh(4), fresh(5))))
print(labels(unpack({ fresh(1), churn(fresh(2)), [3] = churn(fresh(3)) })))
print(fresh(1).label .. churn("-") .. fresh(2).label .. churn("-"))
print(setmetatable(fresh(6), { __index = { get = function(self) return churn(self).label end } }):get(churn()))
print(select(2, xpcall(error, function(thrown) return churn(thrown) end, fresh(7))).label)
for _, item in { fresh(8), fresh(9) } do
	churn()
	print(item.label)
end

local slow = { __add = function(a, b) return churn(fresh(a.label .. b.label)) end }
print((setmetatable(fresh(1), slow) + (setmetatable(fresh(2), slow) + fresh(3))).label)

-- Each of these has grown old before it is given the only reference to a young object.
local array, record, hashed, object, upvalue = { false }, { field = false }, {}, {}, nil
local function setUpvalue(value) upvalue = value end
local thread = coroutine.wrap(function()
	local held = coroutine.yield()
	coroutine.yield()
	return held
end)
thread()
churn()
churn()
array[1], record.field, record.added, hashed[fresh("key")] = fresh(1), fresh(2), fresh(3), fresh(4)
table.insert(array, fresh(5))
rawset(array, 3, fresh(6))
table.move({ fresh(7) }, 1, 1, 4, array)
setmetatable(object, { __index = fresh(8) })
setUpvalue(fresh(9))
global = fresh(10)
thread(fresh(11))
local ring = {}
for i = 1, 300 do
	ring[i % 8 + 1] = { string.rep("x", 16000 + i) }
end
print(labels(unpack(array)), labels(record.field, record.added, next(hashed)), labels(object, upvalue, global, thread()))

local list = nil
for i = 1, 2000 do
	list = { next = list, value = i }
end
churn()
local sum = 0
while list do
	sum, list = sum + list.value, list.next
end
print(sum)
