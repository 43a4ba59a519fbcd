-- A value read in a loop is changed under another name: an alias, a computed key or a library call.
local function transfer(from, to)
	local seen = 0
	for _ = 1, 50 do
		from.amount -= 1
		to.amount += 2
		seen += from.amount
	end
	return seen
end
local account = { amount = 100 }
print(transfer({ amount = 100 }, { amount = 0 }), transfer(account, account), account.amount)

local function byKey(record, key)
	local seen = 0
	for i = 1, 50 do
		seen += record.x + record[1]
		record[key] = i
	end
	return seen
end
print(byKey({ 0, x = 0 }, "y"), byKey({ 0, x = 0 }, "x"), byKey({ 0, x = 0 }, 1), byKey({ 0, x = 0 }, 2))

local function shift(source: { number }, target: { number })
	for i = 1, #source do
		target[i + 1] = source[i] + 1
	end
	return #target, target[#target]
end
local list = table.create(64, 0)
print(shift(list, { 0 }))
print(shift(list, list))

local function during(change)
	local items, sum = table.create(40, 1), 0
	for i = 1, #items do
		sum += (items[i] or 1000) + (items[1] or 0) / 64
		if i == 20 then change(items) end
	end
	return sum, #items
end
print(during(table.clear))
print(during(table.remove))
print(during(function(items) table.insert(items, 1, 64) end))
print(during(function(items) rawset(items, 1, "128") end))
print(during(function(items) table.move(table.create(200, 2), 1, 200, 1, items) end))
print(during(function(items) items[40] = -64; table.sort(items) end))

local function smear(source: buffer, target: buffer)
	for offset = 0, 59 do
		buffer.writeu8(target, offset + 1, buffer.readu32(source, offset) % 251 + 1)
	end
	return buffer.readu8(target, 60)
end
local bytes = buffer.create(64)
print(smear(buffer.create(64), buffer.create(64)), smear(bytes, bytes))

-- The same fields in different orders, amounts and places meet at one site.
local records = {
	{ x = 1, y = 2 }, { y = 20, x = 10 }, { w = 0, x = 100, y = 200 }, { x = 1000, y = 2000, 5 },
	setmetatable({ y = 0.5 }, { __index = { x = 0.25 } }), vector.create(3, 4, 5), table.clone({ x = 7, y = 8 }),
}
local total = 0
for i = 1, 140 do
	local record = records[i % #records + 1]
	total += record.x * 2 + record.y
end
print(total)
