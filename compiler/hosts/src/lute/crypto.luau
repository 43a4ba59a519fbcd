-- The types of @lute/crypto.

export type Hash<Name> = { __hash: Name }
export type SecretBox = { read ciphertext: buffer, read key: buffer, read nonce: buffer }

return {} :: {
	digest: (Hash<any>, message: string | buffer) -> buffer,
	hash: {
		blake2b256: Hash<"blake2b256">,
		md5: Hash<"md5">,
		sha1: Hash<"sha1">,
		sha256: Hash<"sha256">,
		sha512: Hash<"sha512">,
	},
	password: {
		hash: (password: string) -> buffer,
		verify: (hash: buffer, password: string) -> boolean,
	},
	secretbox: {
		keygen: () -> buffer,
		open: (SecretBox) -> buffer,
		seal: (message: string | buffer, key: buffer?) -> SecretBox,
	},
}
