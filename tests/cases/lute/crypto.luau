--# no-oracle: the expected output comes from reading Lute's source and tests
local crypto = require("@lute/crypto")

local function hex(bytes)
	return (buffer.tostring(bytes):gsub(".", function(byte)
		return string.format("%02x", byte:byte())
	end))
end
for _, name in { "md5", "sha1", "sha256", "sha512" } do
	print(name, hex(crypto.digest(crypto.hash[name], "a\0b")))
end
print(hex(crypto.digest(crypto.hash.blake2b256, buffer.fromstring("a\0b"))))
print(pcall(crypto.digest, "md5", ""))
print(pcall(crypto.digest, crypto.hash.md5, {}))

-- libsodium made this box, and the hashes below.
local secretbox = crypto.secretbox
local ciphertext = ("89e938f0d9855a8d809624b1dcf05e2aaeba3fb8b245bbc32d3b9f036474"):gsub("..", function(digits)
	return string.char(tonumber(digits, 16))
end)
local key, nonce = buffer.fromstring(("k"):rep(32)), buffer.fromstring(("n"):rep(24))
print(buffer.tostring(secretbox.open({ ciphertext = buffer.fromstring(ciphertext), key = key, nonce = nonce })))

local box = secretbox.seal("message", key)
print(buffer.tostring(secretbox.open(box)), buffer.len(box.ciphertext), box.key == key, table.isfrozen(box))
print(buffer.len(secretbox.open(secretbox.seal(buffer.create(0)))), hex(box.nonce) ~= hex(secretbox.seal("", key).nonce))
print(buffer.len(secretbox.keygen()), hex(secretbox.keygen()) ~= hex(secretbox.keygen()))
print(pcall(secretbox.open, { ciphertext = box.ciphertext, key = secretbox.keygen(), nonce = box.nonce }))
print(pcall(secretbox.open, { ciphertext = buffer.create(3), key = key, nonce = nonce }))
print(pcall(secretbox.open, { ciphertext = box.ciphertext, key = key, nonce = key }))
print(pcall(secretbox.seal, "", nonce))

for _, hash in {
	"$argon2id$v=19$m=8,t=1,p=1$m9d5DzEpUr+OTS1fKCxd4Q$SFgnnH/vzithA/tOyadfh/i9mVjIlbHp80qdJLhFg4Y\0\0",
	"$argon2i$v=19$m=8,t=3,p=1$AM/kvx3uEnjPXOYSfTUDyQ$5EViwgI85DAbgGPvCi5bOb1jWQxAjTKGaiBZMa7cDAg",
	"not a hash",
} do
	print(crypto.password.verify(buffer.fromstring(hash), "secret"), crypto.password.verify(buffer.fromstring(hash), "other"))
end
