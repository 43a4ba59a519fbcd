-- Changing and clearing existing entries during a traversal, which visits each remaining key exactly once.
local function build(items, fields)
	local t = {}
	for i = 1, items do t[i] = i end
	for i = 1, fields do t["f" .. i] = 1000 + i end
	return t
end
local function census(t)
	local count, sum = 0, 0
	for _, value in pairs(t) do
		count, sum = count + 1, sum + value
	end
	return count, sum
end

for _, size in { { 5, 0 }, { 0, 3 }, { 4, 4 }, { 40, 70 } } do
	local t, visits = build(size[1], size[2]), 0
	for key, value in t do
		t[key] = value * 2
	end
	print("doubled", census(t))
	for key, value in pairs(t) do
		if value % 4 == 0 then t[key] = nil end
	end
	print("thinned", census(t))

	t = build(size[1], size[2])
	local key = next(t)
	while key ~= nil do
		t[key] = nil
		visits += 1
		if visits % 16 == 1 then collectgarbage("collect") end
		key = next(t, key)
	end
	print("emptied", visits, next(t))

	t, visits = build(size[1], size[2]), 0
	for current in t do
		visits += 1
		for other in t do
			if other ~= current then t[other] = nil end
		end
	end
	print("others removed", visits, (census(t)))

	t, visits = build(size[1], size[2]), 0
	for _ in t do
		visits += 1
		table.clear(t)
	end
	print("cleared", visits)

	t, visits = build(size[1], size[2]), 0
	while next(t) ~= nil do
		t[next(t)] = nil
		visits += 1
	end
	print("drained", visits)
end

local record, seen = { a = 1, b = 2, c = 3, d = 4 }, {}
for key, value in record do
	record[key] = if value % 2 == 0 then nil else tostring(value)
	setmetatable(record, {})
	table.insert(seen, key)
end
table.sort(seen)
print(table.concat(seen), record.a, record.b)

local growing = { 1 }
for index, value in ipairs(growing) do
	if index < 50 then growing[index + 1] = value + 2 end
end
print(#growing, growing[50])
local shrinking, met = { 1, 2, 3, 4, 5, 6 }, {}
for index, value in ipairs(shrinking) do
	table.insert(met, value)
	table.remove(shrinking, index)
end
print(table.concat(met), table.concat(shrinking))
local ahead = { 1, 2, 3 }
for index, value in ahead do
	if index < 3 then ahead[index + 1] += value end
end
print(table.concat(ahead, " "))
