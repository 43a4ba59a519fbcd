-- Sums that are used as bits, offsets or indices are guessed to be whole and exact. Here they are not.
local MASK = bit32.bor(bit32.lshift(1, 20) - 1, bit32.rshift(bit32.bnot(0), 31))
local WIDE, HALF, LETTER = bit32.lshift(1, 32), math.floor(7 / 2), string.byte("a")
local odd = { 0, -0, 1, -1, 2 ^ 31, 2 ^ 48, 2 ^ 48 + 1, 2 ^ 50, 2 ^ 53, -2 ^ 53, 2 ^ 62 }
for _, text in { "0.5", "-1.25", "4503599627370497", "-0" } do
	table.insert(odd, tonumber(text))
end
local function hidden(number: number): number
	return (string.unpack("d", string.pack("d", number)))
end

local function mix(words, a, b)
	for i = 1, #words do
		a, b = b, a + bit32.band(b, MASK) + words[i]
	end
	return bit32.bxor(a % 2 ^ 32, b % 2 ^ 32), a, b
end

local function grow(rounds)
	local a, b, bits = 1, 1, 0
	for _ = 1, rounds do
		a, b = b, a + b
		bits = bit32.bxor(bits, a)
	end
	return bits, a
end

local function shifted(list, offset)
	local found = {}
	for i = 1, 4 do
		local key = i + offset
		found[i] = `{list[key]}@{key}`
	end
	return table.concat(found, " ")
end

local function zero(start)
	local sum, bits = start, 0
	for _ = 1, 3 do
		sum -= 0
		bits += bit32.band(sum, 1)
	end
	return 1 / sum, bits
end

local list = { "a", "b", "c", [1.5] = "half", [0] = "zero", [-0.25] = "quarter", [2 ^ 53] = "huge", [2 ^ 51 + 1] = "far" }
for _, number in odd do
	number = hidden(number)
	print(number, mix({ 3, number, 5 }, 1, 2))
	print(mix({ 3, 4 }, number, 7))
	print(shifted(list, number), zero(number))
end
print(shifted(list, hidden(2 ^ 51)), shifted(list, hidden(2 ^ 52 + 2 ^ 51)), shifted(list, hidden(1 / 0)))
for _, rounds in { 10, 70, 74, 80, 88 } do
	print(grow(rounds))
end
print((function()
	return MASK, WIDE, HALF, LETTER
end)())

-- Operands that may be numbers or vectors.
local operands = { 2, vector.create(1, 2, 3), "4", vector.create(0.5, -0, 1e30), {} }
for _, a in operands do
	for _, b in operands do
		for _, operate in { function() return a + b end, function() return a - b end, function() return a * b end, function() return a / b end } do
			print(pcall(operate))
		end
	end
end
