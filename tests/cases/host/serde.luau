--# no-oracle: the expected output is that of Lune 0.11.1
local serde = require("@lune/serde")

local value = {
	name = 'a "b" é',
	lines = "one\ntwo",
	numbers = { 1, 2.5, -1e100, 2 ^ 53 },
	one = { true },
	mixed = { 1, { a = 1, b = { 1, 2 } } },
	["two words"] = { inner = { deep = 1 } },
	rows = { { id = 1, more = { x = 1 } }, { id = 2 } },
}
for _, format in { "json", "toml", "yaml" } do
	local text = serde.encode(format, value)
	print(text)
	print(serde.encode(format, { list = { 1, { 2, 3 } }, t = { one = value.one } }, true))
	print(serde.encode("json", serde.decode(format, text)) == serde.encode("json", value))
end
print((pcall(serde.encode, "json", { f = print })), (pcall(serde.encode, "toml", { s = "\255" })))
print(serde.encode("json", { {}, 0 / 0, -0.0, "\0\n", vector.one }), serde.encode("jsonc", nil), serde.encode("toml", { t = {} }))
print((pcall(serde.encode, "json", { [2] = 1 })), (pcall(serde.encode, "toml", { 1 })), (pcall(serde.encode, "xml", 1)))

print(serde.decode("json", '{"a": [1, null, 3e2], "b": null, "c": "\\ud83d\\ude00"}'), serde.decode("json", buffer.fromstring("7")))
print(serde.decode("jsonc", '{ /* note */ a: [-1.5, 2,], // more\n "b": null }'))
local config = serde.decode("toml", "a.b = 0x10\nc = [1_000.5, -inf]\nwhen = 2020-01-02T03:04:05Z\n[[d]]\ne = 'f'")
print(config, serde.encode("toml", config))
print(serde.decode("yaml", "a: [1, 2.5, true, text]\nb:\n  - c: ~\n    d: 'e'\n3: |\n  f\n  g\n"))
for _, broken in { { "json", "[1,]" }, { "json", "1 2" }, { "json", ("["):rep(200) }, { "jsonc", "{" }, { "toml", "a = 1\na = 2" } } do
	print(broken[1], (pcall(serde.decode, broken[1], broken[2])))
end
