-- Sorts numbers, strings and records, with the library's sort and with a merge sort written in Lua.
local state = 42

local function random(limit)
	state = state * 16807 % 2147483647
	return state % limit
end

local function mergeSort(items, scratch, low, high)
	if low >= high then
		return
	end
	local middle = math.floor((low + high) / 2)
	mergeSort(items, scratch, low, middle)
	mergeSort(items, scratch, middle + 1, high)
	local left, right = low, middle + 1
	for i = low, high do
		if right > high or (left <= middle and items[left] <= items[right]) then
			scratch[i] = items[left]
			left = left + 1
		else
			scratch[i] = items[right]
			right = right + 1
		end
	end
	for i = low, high do
		items[i] = scratch[i]
	end
end

local function byScore(a, b)
	if a.score ~= b.score then
		return a.score > b.score
	end
	return a.id < b.id
end

local ROUNDS = 16
local COUNT = 20000
local checksum = 0
for _ = 1, ROUNDS do
	local numbers, merged, names, records = {}, {}, {}, {}
	for i = 1, COUNT do
		numbers[i] = random(1000000)
		merged[i] = random(1000000)
		names[i] = "n" .. random(100000)
		records[i] = { id = i, score = random(500) }
	end
	table.sort(numbers)
	mergeSort(merged, {}, 1, COUNT)
	table.sort(names)
	table.sort(records, byScore)
	for i = 1, COUNT, 7 do
		checksum = (checksum * 7 + numbers[i] + merged[i] + names[i]:byte(-1) + records[i].id) % 1000000007
	end
end
print(checksum)
