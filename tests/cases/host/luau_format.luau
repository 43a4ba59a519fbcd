--# no-oracle: the format is luauc's own, and docs/host.md states it
local luau = require("@lune/luau")

-- Programs store this, so every release must read it.
local FIRST_VERSION = "\x1bluauc\x01\xe6\x44\x51\x73return 6 * 7"
print(luau.load(FIRST_VERSION)(), luau.compile("return 6 * 7") == FIRST_VERSION)

local function refusal(text)
	return select(2, pcall(luau.load, text))
end

local refusals = {}
for length = 1, #FIRST_VERSION - 1 do
	refusals[refusal(FIRST_VERSION:sub(1, length))] = true
end
refusals[refusal((FIRST_VERSION:gsub("6", "8")))] = true
refusals[refusal(FIRST_VERSION .. " ")] = true
for message in refusals do
	print(message)
end
print(refusal("\x1bluauc\x02anything"))

-- The starts of official bytecode of three versions, and a text that only begins with a tab.
for _, start in { "\x03\x01", "\x06\x03\x01", "\x09\x03\x00" } do
	print(refusal(start))
end
print(luau.load("\treturn 'text'")())
