-- The types of @lune/serde.

export type EncodeDecodeFormat = "json" | "jsonc" | "toml" | "yaml"
export type CompressDecompressFormat = "brotli" | "gzip" | "lz4" | "zlib" | "zstd"
export type HashAlgorithm =
	| "blake3"
	| "md5"
	| "sha1"
	| "sha224"
	| "sha256"
	| "sha384"
	| "sha512"
	| "sha3-224"
	| "sha3-256"
	| "sha3-384"
	| "sha3-512"

return {} :: {
	compress: (CompressDecompressFormat, string | buffer, level: number?) -> string,
	decode: (EncodeDecodeFormat, string | buffer) -> any,
	decompress: (CompressDecompressFormat, string | buffer) -> string,
	encode: (EncodeDecodeFormat, any, isPretty: boolean?) -> string,
	hash: (HashAlgorithm, string | buffer) -> string,
	hmac: (HashAlgorithm, string | buffer, secret: string | buffer) -> string,
}
