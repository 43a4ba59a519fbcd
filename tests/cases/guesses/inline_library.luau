-- Library functions that become instructions, at the edges of what they take.
local function show(ok, result)
	return if ok then tostring(result) else string.match(result, ": (.*)")
end
local nan = 0 / 0

local function lerp(from: vector, to: vector, fraction: number) return vector.lerp(from, to, fraction) end
local function clamp(value: vector, low: vector, high: vector) return vector.clamp(value, low, high) end
local function sign(value: vector) return 1 / vector.sign(value) end
local vectors: { any } = { vector.create(0.1, -0, 3e38), vector.create(-2, 5, -3e38), vector.create(1, nan, 0), vector.one, 5 }
for _, a in vectors do
	print(show(pcall(sign, a)))
	for _, b in vectors do
		local results = {}
		for _, fraction: any in { 0, 0.3, 1, 1 + 1e-10, "2" } do table.insert(results, show(pcall(lerp, a, b, fraction))) end
		for _, high in vectors do table.insert(results, show(pcall(clamp, a, b, high))) end
		print((string.gsub(table.concat(results, "; "), "-nan", "nan")))
	end
end

local function replace(bits: number, new: number, start: number, width: number)
	return `{bit32.replace(bits, new, start, width)} {bit32.replace(bits, new, start)}`
end
for _, field: { any } in { { 0, 32 }, { 31, 1 }, { 4, 8 }, { 4.9, 2.5 }, { 31, 2 }, { -1, 2 }, { 3, 0 }, { "2", "3" } } do
	print(show(pcall(replace, 0xDEADBEEF, 0x1234, field[1], field[2])), show(pcall(replace, 2 ^ 40 + 1, -1, field[1], field[2])))
end

local values = table.pack(nil, false, true, 0, nan, -nan, -math.huge, "", {}, print, vector.one, buffer.create(0), 1i, newproxy(), coroutine.running())
for index = 1, values.n do print(type(values[index]), typeof(values[index])) end
