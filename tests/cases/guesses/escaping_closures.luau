-- Closures that are called on the spot on most turns of a loop, and outlive the turn on a few.
local function counters()
	local saved, total = {}, 0
	for i = 1, 100 do
		local count = i
		local function bump() count += 1; return count end
		local function read() return count end
		bump()
		if i % 45 == 0 then table.insert(saved, { bump = bump, read = read }) end
		count *= 2
		total += bump()
	end
	saved[1].bump()
	return total, saved[1].read(), saved[2].read(), saved[1].read == saved[2].read
end
print(counters())

local pending
local function each(items, visit)
	for index, item in items do
		if item == "defer" then pending = visit else visit(item, index) end
	end
end
local function sumOf(items)
	local sum = 0
	each(items, function(item) sum += item; return sum end)
	if pending then pending(1000) end
	return sum
end
local total = 0
for i = 1, 50 do
	total += sumOf({ 1, 2, if i == 48 then "defer" else 3 })
end
print(total, pending(0))

local function failedGuess(values: { number })
	local total = 0
	for i = 1, #values do
		local scale = i
		local function apply(x: number): number
			scale += 1
			return x * scale
		end
		total += apply(values[i]) + apply(1) + scale
	end
	return total
end
local values: any = table.create(40, 2)
print(failedGuess(values))
values[17] = "2.5"
values[33] = setmetatable({}, { __mul = function(_, scale) return -scale end })
print(failedGuess(values))

local function chosen()
	local total, previous = 0, function() return 0 end
	for i = 1, 60 do
		local current = if i % 7 == 0 then function() return -i end else function() return i end
		total += current() * 100 + previous()
		if i % 3 == 0 then previous = current end
	end
	return total
end
print(chosen())

local function throughError()
	for i = 1, 100 do
		local label = "turn " .. i
		local function describe() return label end
		label = describe() .. "!"
		if i == 64 then error(describe) end
	end
end
print(select(2, pcall(throughError))())

local function intoCoroutine()
	local resume, shared = nil, 0
	for i = 1, 60 do
		local function add() shared += i end
		if i == 20 then
			resume = coroutine.wrap(function()
				while true do coroutine.yield(add()) end
			end)
		end
		add()
		if resume and i % 10 == 0 then resume() end
	end
	return shared
end
print(intoCoroutine())
