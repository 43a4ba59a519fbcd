-- Tables that grow, shrink and change form keep every entry, and sequences keep their length.
local function census(t)
	local count, sum = 0, 0
	for _, value in t do
		count += 1
		sum += value
	end
	return count, sum
end

local forward, backward, scattered = {}, {}, {}
for i = 1, 300 do
	forward[#forward + 1] = i
	backward[301 - i] = i
	scattered[i * 7 % 300 + 1] = i
end
print(#forward, #backward, #scattered, census(scattered))
print(backward[1], backward[300], backward[301], backward[0], select("#", unpack(backward)))
for _ = 1, 290 do
	forward[#forward] = nil
end
print(#forward, census(forward))
for i = 11, 40 do
	table.insert(forward, i)
end
print(#forward, census(forward))

local record = {}
for i = 1, 200 do
	record["key" .. i] = i
	assert(record.key1 == 1 and record["key" .. (i + 1) // 2] == (i + 1) // 2)
end
for i = 1, 200, 2 do
	record["key" .. i] = nil
end
print(#record, record.key1, record.key2, record.key200, census(record))

local queue, head, tail = {}, 1, 0
for i = 1, 1000 do
	tail += 1
	queue[tail] = i
	if i % 10 ~= 0 then
		queue[head] = nil
		head += 1
	end
end
print(head, tail, queue[head - 1], queue[head], census(queue))

local churned = { fixed = 1 }
for i = 1, 500 do
	churned["temporary" .. i] = i
	churned["temporary" .. i - 1] = nil
end
print(census(churned))

local point = { x = 1, y = 2 }
point.x = nil
point.z = 3
print(point.x, census(point))
point.x = 4
point[1], point[2] = 10, 20
print(point.x, #point, census(point))
table.clear(point)
print(next(point), #point, point.y)
point.y = 5
print(census(point))

local gap = { 1, 2 }
gap[5], gap[4], gap[3] = 5, 4, 3
print(#gap, table.concat(gap, ","))
local sparse = { [1e9] = 1, [-1] = 2, [0] = 3, [2 ^ 40] = 4 }
print(#sparse, census(sparse))
