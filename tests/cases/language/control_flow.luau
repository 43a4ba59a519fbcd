-- Branches, loops, break and continue, truthiness, and the numeric for's private counter.
local out = {}
local function put(value) table.insert(out, tostring(value)) end
local function flush()
	print(table.concat(out, " "))
	out = {}
end

for _, value in { 0, "", {}, 0 / 0, false, true } do
	put(if value then "T" else "F")
	put(not value)
end
flush()
local function logic(a, b, c)
	put(a and b or c)
	put(a or b and c)
	put(not (a or b) or c)
	put((a and b) == c)
	if not a and (b or not c) then put("taken") end
	flush()
end
logic(nil, false, 3)
logic(1, nil, nil)
logic(false, 2, false)
logic(1, 2, 2)

for i = 1, 3 do
	for j = 1, 4 do
		if j == i then continue end
		if j > i + 1 then break end
		put(i .. j)
	end
end
flush()

local n = 0
repeat
	n += 1
	local done = n >= 5
	if n % 2 == 1 then continue end
	put(n)
until done
while true do
	n -= 1
	if n == 3 then continue elseif n == 0 then break end
	put(n)
end
repeat put("once") until true
repeat break until put("unreached")
while false do put("unreached") end
flush()

local limit, step = 3, 1
for i = 1, limit, step do
	limit, step = 10, 5
	put(i)
	i *= 100
	put(i)
end
for i = 3, 1 do put(i) end
for i = 3, 1, -1 do put(i) end
for i = 0, 1, 0.25 do put(i) end
for i = 0.1, 0.35, 0.1 do put(i) end
for i = "1", "2" do put(type(i) .. i) end
flush()

local function find(grid, wanted)
	for y, row in grid do
		for x = 1, #row do
			while row[x] == wanted do
				do return x, y end
			end
		end
	end
end
print(find({ { 1, 2 }, { 3, 4 } }, 3))
print(select("#", find({ { 1 } }, 9)))

local function classify(x)
	return if x < 0 then "negative" elseif x == 0 then "zero" elseif x > 0 then "positive" else "unordered"
end
print(classify(-1), classify(0), classify(1), classify(0 / 0))
print(if true then nil else 1, if nil then 1 else false, 1 + if n == 0 then 2 else 3 * 4)
