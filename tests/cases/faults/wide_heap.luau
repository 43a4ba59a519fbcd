-- Checks marking when the collector cannot list all that is pending, which stress brings about in wide tables.
local rows, weak = {}, setmetatable({}, { __mode = "v" })
for i = 1, 3000 do
	rows[i] = { { i }, table.create(if i % 500 == 0 then 2000 else 1, { -i }) }
	weak[i] = rows[i][1]
end
collectgarbage()
local sum = 0
for i, row in rows do
	sum += row[1][1] * 2 + row[2][1][1] + weak[i][1]
end
print(sum)
