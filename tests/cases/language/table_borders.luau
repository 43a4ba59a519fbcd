-- The length of tables whose elements do not come in order.
local cleared, fresh = { 1, 2, 3, 4, 5, 6, 7, 8 }, table.create(8)
table.clear(cleared)
cleared[2], fresh[2] = true, true
print(#cleared, #fresh)

local backwards, lengths = {}, {}
for index = 5, 1, -1 do
	backwards[index] = true
	table.insert(lengths, #backwards)
end
print(table.concat(lengths, " "))

-- A key that was removed before the array grew up to it.
local wrong = {}
for removed = 2, 40 do
	local t = { [removed] = true, [100] = true }
	t[removed] = nil
	for index = 1, removed do
		t[index] = true
	end
	if #t ~= removed then table.insert(wrong, removed) end
end
print(#wrong)
