-- Keys of every type: which are the same key, and which only look alike.
local function count(t)
	local total = 0
	for _ in t do
		total += 1
	end
	return total
end

local keys = {
	1, 2, 0, -1, 1.5, 2 ^ 31, -2 ^ 31, 2 ^ 32 + 1, 2 ^ 53, 1e300, 5e-324, math.huge, -math.huge,
	"1", "", "\0", "a\0b", "a\0c", "true", "__index", string.rep("k", 500), true, false,
	{}, {}, print, count, coroutine.create(count), buffer.create(1), buffer.create(1), newproxy(),
	vector.one, vector.create(1, 1, 2), 1i,
}
local t = {}
for index, key in keys do
	t[key] = index
end
collectgarbage("collect")
local intact = 0
for key, index in t do
	intact += if keys[index] == key and rawget(t, key) == index then 1 else 0
end
print(#keys, count(t), intact)

print(t[1.0], t[3 / 3], t[0.5 + 1.5], t[-0], t[3 / 2], t[2 ^ 53 + 1], t[1 + 2 ^ -52], t[2 ^ 32 + 2])
print(t[tostring(1)], t["a" .. "\0" .. "b"], t[string.rep("kk", 250)], t[string.rep("k", 499)], t[1 == 2])
print(t[vector.create(2, 2, 2) / 2], t[vector.create(1, 1, 3)], t[{}], t[nil], t[0 / 0])
print(({ [vector.zero] = "zero" })[-vector.zero])

local record = { name = "literal" }
local built = string.char(110, 97) .. ("ME"):lower()
print(record[built])
record[built] = "computed"
record[built .. "2"] = "second"
print(record.name, record.name2, count(record))

local longName = {}
longName[string.rep("a_very_long_field_name_", 4)] = "long"
print(longName.a_very_long_field_name_a_very_long_field_name_a_very_long_field_name_a_very_long_field_name_)

for _, key in keys do
	t[key] = nil
end
print(next(t))
