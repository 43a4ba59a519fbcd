--# no-oracle: the expected output is that of Lune 0.11.1
local serde = require("@lune/serde")

for algorithm in ("md5 sha1 sha224 sha256 sha384 SHA2-512 sha3-224 sha3_256 sha3-384 sha3-512 blake3"):gmatch("%S+") do
	print(algorithm, serde.hash(algorithm, ("message"):rep(500)))
	print(serde.hmac(algorithm, "message", "key"):sub(1, 32), serde.hmac(algorithm, buffer.create(3), ("k"):rep(200)):sub(1, 32))
end
print((pcall(serde.hash, "crc", "")), (pcall(serde.hmac, "md5", "")))

-- What Lune made of the text.
local packed = {
	brotli = "1bb701f81da9539fbb59b5cd2548995e96c5d50581114067bb06",
	gzip = "1f8b08000000000002ffedc6310d00000803412b35f723036958508f0e926ee71e5854c8e11f1e48755fedb8010000",
	lz4 = "b801000004224d187440bd16000000bf73717565657a65206d65200b00ff965065206d652004e1c28f00000000f7b89f29",
	zlib = "78daedc6310d00000803412b35f723036958508f0e926ee71e5854c8e11f1eeca4a321",
	zstd = "28b52ffd00889d00006073717565657a65206d6520730100a9564b12",
}
local text = ("squeeze me "):rep(40)
for _, format in { "brotli", "gzip", "lz4", "zlib", "zstd" } do
	local bytes = packed[format]:gsub("..", function(digits)
		return string.char(tonumber(digits, 16))
	end)
	print(format, serde.decompress(format, bytes) == text, (pcall(serde.decompress, format, text)))
	local own, empty = serde.compress(format, text), serde.compress(format, buffer.create(0), 1)
	print(serde.decompress(format, own) == text, #own < 100, serde.decompress(format, empty) == "")
end

local prose = "The quick development of the international community, and of the community of development. "
for level = -1, 12 do
	local own = serde.compress("brotli", prose:rep(3), level)
	print(level, #own, serde.hash("md5", own), serde.decompress("brotli", own) == prose:rep(3))
end
print(serde.compress("brotli", prose) == serde.compress("brotli", prose, 11), (pcall(serde.compress, "zip", "")))
