-- Runs of stores to a large old array keep their objects alive, also when the array then shrinks, moves or turns weak.
local function fill(list, first, last, round)
	for i = first, last do
		list[i] = { index = i, round = round }
	end
end

local function sum(list)
	local total = 0
	for index, record in list do
		assert(record.index == index)
		total += record.round
	end
	return total
end

for _, size in { 200, 140000 } do
	local list = table.create(size)
	collectgarbage("collect")
	for round = 1, 6 do
		local last = if round == 1 then size else 40 + round * 20
		fill(list, 1, last, round)
		if round == 3 then
			-- A new key makes the table move its few elements to the hash part.
			for i = 1, size do
				list[i] = if i > 60 and i <= last then list[i] else nil
			end
			list[size * 4] = { index = size * 4, round = 100 }
			print(sum(list))
			fill(list, 1, size, 0)
		end
		local garbage = table.create(100)
		for i = 1, 100 do garbage[i] = { i } end
		print(size, round, sum(list))
	end
	fill(list, 1, 100, 7)
	setmetatable(list, { __mode = "v" })
	collectgarbage("collect")
	print(next(list))
end
