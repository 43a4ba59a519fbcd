--!strict
-- Fills, blurs and checksums an image: buffer access and bit32.
local WIDTH, HEIGHT = 512, 512

local function fill(image: buffer, seed: number)
	local state = seed
	for offset = 0, buffer.len(image) - 4, 4 do
		state = bit32.bxor(state, bit32.lshift(state, 13))
		state = bit32.bxor(state, bit32.rshift(state, 17))
		state = bit32.bxor(state, bit32.lshift(state, 5))
		buffer.writeu32(image, offset, state)
	end
end

local function blur(source: buffer, target: buffer)
	for y = 1, HEIGHT - 2 do
		for x = 1, WIDTH - 2 do
			local at = y * WIDTH + x
			local across = buffer.readu8(source, at - 1) + buffer.readu8(source, at + 1)
			local down = buffer.readu8(source, at - WIDTH) + buffer.readu8(source, at + WIDTH)
			buffer.writeu8(target, at, (across + down + 4 * buffer.readu8(source, at)) // 8)
		end
	end
end

local function crcTable(): buffer
	local entries = buffer.create(256 * 4)
	for byte = 0, 255 do
		local value = byte
		for _ = 1, 8 do
			value = bit32.bxor(bit32.rshift(value, 1), if bit32.btest(value, 1) then 0xEDB88320 else 0)
		end
		buffer.writeu32(entries, byte * 4, value)
	end
	return entries
end

local function crc32(data: buffer, entries: buffer, previous: number): number
	local crc = bit32.bnot(previous)
	for offset = 0, buffer.len(data) - 1 do
		local index = bit32.band(bit32.bxor(crc, buffer.readu8(data, offset)), 0xFF)
		crc = bit32.bxor(buffer.readu32(entries, index * 4), bit32.rshift(crc, 8))
	end
	return bit32.bnot(crc)
end

local ROUNDS = 120
local source, target, entries = buffer.create(WIDTH * HEIGHT), buffer.create(WIDTH * HEIGHT), crcTable()
local checksum = 0
for round = 1, ROUNDS do
	fill(source, round)
	blur(source, target)
	checksum = crc32(target, entries, checksum)
end
print(string.format("%08x", checksum))
