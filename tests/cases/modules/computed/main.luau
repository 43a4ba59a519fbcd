--# build: --include extra
local function hidden(text: string): string
	return text:reverse():reverse()
end

-- A constant folder at the start is bundled.
for _, name in { "a", "deep/b", "deep", "absent", "twice" } do
	print(pcall(function()
		return require(`@Lib/{name}`)
	end))
end
local folder = "./plugins/"
print(require(folder .. hidden("first")))
print(require(("./levels/level%d"):format(1)), require(string.format("./levels/level%d", 2)))

-- So is a path that appears as a string anywhere.
for _, path in { "./listed/one", "./listed/two" } do
	print(require(path))
end
print(require("./tools/loader")("./helper"))
local load = require
print(load("./listed/three"))

-- What is bundled can be reached by any path to it.
local dot, at = hidden("."), hidden("@")
print(require(dot .. "/extra/only"), require(at .. "extra/only"), require(dot .. "/lib/deep/../a"))
print(pcall(require, at .. "unknown/only"))
print(pcall(require, dot .. "./absent"))
