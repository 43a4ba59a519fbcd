-- More patterns than their cache holds, and ranges of every alignment.
local bytes = {}
for byte = 0, 255 do
	table.insert(bytes, string.char(byte))
end
local all = table.concat(bytes)

local edges = { 0, 1, 31, 32, 33, 63, 64, 65, 127, 128, 200, 223, 224, 254, 255 }
for _, low in edges do
	local counts = {}
	for _, high in edges do
		local _, count = all:gsub(`[{string.char(low)}-{string.char(high)}]`, "")
		table.insert(counts, count)
	end
	print(table.concat(counts, " "))
end

local total = 0
for _ = 1, 2 do
	for i = 1, 1500 do
		local text = `a long enough key, number {i} of them, that is not interned = {i * 3};`
		total += text:match(`a long enough key, number {i} of them, that is not %a+ = (%d+)`)
		total += select(2, text:gsub(`{i % 10}+`, function()
			return text:find(`^a.-{i}`)
		end))
	end
end
print(total)

for _, limit in { -1, 0, 1, 2 } do
	print(("aaa"):gsub("a", "b", limit))
	print(("aaa"):gsub("^a", "b", limit))
	print(("aaa"):gsub("x*", "-", limit))
end
