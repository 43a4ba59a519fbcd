-- The vector library.
local function grid(names, cases)
	for _, name in string.split(names, " ") do
		local row = {}
		for index, case in cases do row[index] = tostring((select(2, pcall(vector[name], unpack(case))))) end
		print(name, table.concat(row, " | "))
	end
end

local a, b, odd = vector.create(1, -2.5, 3), vector.create(0.1, 4, -0), vector.create(0 / 0, 1 / 0, -0.5)
grid("create", { { 1, 2 }, { 1, "2", 3, 4 }, { 1e40, 1e-50, 16777217 }, { 1 }, { 1, 2, "z" } })
grid("abs ceil floor sign magnitude normalize", { { a }, { b }, { odd }, { vector.zero } })
grid("cross dot max min", { { a, b }, { a, a }, { a, odd }, { odd, a }, { a, b, vector.one } })
grid("clamp", { { a, vector.zero, vector.one }, { odd, vector.zero, vector.one }, { a, vector.zero, a } })
grid("lerp", { { a, vector.one, 0 }, { a, vector.one, 0.5 }, { odd, b, 1 } })
for _, axis in { vector.one, -vector.one } do
	print(string.format("%.6f %.6f %.6f", vector.angle(a, b), vector.angle(a, b, axis), vector.angle(a, a, axis)))
end
for _, field in { "x", "Y", "z", "w", "xy", 1 } do print(pcall(function() return a[field] end)) end
print(pcall(function() a.x = 1 end))
print(pcall(function() return a:method() end))
