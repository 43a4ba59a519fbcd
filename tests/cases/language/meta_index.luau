-- __index and __newindex as tables, functions and chains, and the raw functions that pass them by.
local base = { inherited = "base", shadowed = "base", [1] = "first" }
local middle = setmetatable({ shadowed = "middle" }, { __index = base })
local leaf = setmetatable({ off = false }, { __index = middle })
print(leaf.inherited, leaf.shadowed, leaf[1], leaf.off, leaf.absent, rawget(leaf, "inherited"), #leaf)
leaf.shadowed = "leaf"
print(leaf.shadowed, middle.shadowed)
leaf.shadowed = nil
print(leaf.shadowed)

local computed
computed = setmetatable({ 10, nil, 30 }, {
	__index = function(self, key)
		return `{self == computed}:{tostring(key)}`, "dropped"
	end,
})
print(computed[1], computed[2], computed[4], computed[1.5], computed.x, computed[true], computed[nil], computed[0 / 0] ~= nil)
print(setmetatable({}, { __index = computed }).viaChain)

local watched = setmetatable({ present = 1, 1, 2 }, {
	__newindex = function(self, key, value)
		print("newindex", key, value)
		if key == "kept" then
			rawset(self, key, value)
		end
	end,
})
watched.present = 2
watched.dropped = 3
watched.kept = 4
watched.kept = 5
watched.absent = nil
watched.present = nil
watched.present = 6
watched[2] = nil
watched[2] = 7
watched[3] = 8
print(watched.present, watched.dropped, watched.kept, watched[2], watched[3])

local store = {}
local front = setmetatable({}, { __newindex = setmetatable({ own = 0 }, { __newindex = store }), __index = store })
front.x = 1
front.own = 2
front.x += 10
print(rawget(front, "x"), store.x, store.own, getmetatable(front).__newindex.own)

local function chain(length, event)
	local link = { found = "end" }
	for _ = 1, length do
		link = setmetatable({}, { [event] = link })
	end
	return link
end
print(chain(90, "__index").found)
local loop = {}
setmetatable(loop, { __index = loop, __newindex = loop })
print(pcall(function() return loop.x end))
print(pcall(function() loop.x = 1 end))

print(setmetatable({}, { __index = "text" }).len == string.len)
print(pcall(function() return setmetatable({}, { __index = 5 }).x end))
print(pcall(function() setmetatable({}, { __newindex = true }).x = 1 end))
print(("abc"):upper(), ("abc").missing, ("abc")[1], getmetatable("").__index == string)
print(setmetatable({}, { __index = function(_, name) return function(_, x) return name .. x end end }):greet("!"))
