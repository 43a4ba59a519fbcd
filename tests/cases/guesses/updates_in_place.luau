-- A store after a read of the same key is guessed to find that key present.
local function bump(t)
	t.count += 1
	return t.count
end

local function bumpAt(t, index: number)
	t[index] += 1
	return t[index]
end

local Class = { count = 10, 100 }
Class.__index = Class
local function inherited()
	local total = 0
	for _ = 1, 200 do
		total += setmetatable({}, Class).count
	end
	return total
end

local object = setmetatable({}, Class)
print(inherited(), bump(object), bump(object), Class.count)
print(bumpAt(object, 1), bumpAt(object, 1), Class[1])
print(bump(Class), inherited(), bump(Class), inherited())

local function interleaved(instance, class)
	local seen = 0
	for _ = 1, 50 do
		seen += instance.count
		class.count += 1
		seen += instance.count
	end
	return seen
end
print(interleaved(setmetatable({}, Class), Class))

local dictionary = { count = 1, [true] = 1, [0.5] = 7, [-3] = 2 }
print(bump(dictionary), bumpAt(dictionary, 0.5), bumpAt(dictionary, -3))
print(pcall(bump, table.freeze({ count = 1 })))
print(pcall(bumpAt, table.freeze({ 1 }), 1))

local hooks = { __index = { count = 5 } }
hooks["__new" .. string.lower("INDEX")] = function(_, key, value)
	print("stored", key, value)
end
print(bump(setmetatable({}, hooks)), bump(setmetatable({ count = 1 }, hooks)))

-- An old table must be remembered when it is given a young value.
local function wrap(t)
	t.inner = { depth = t.inner.depth + 1 }
end
local holder = { inner = { depth = 0 } }
for _ = 1, 100 do
	collectgarbage("collect")
	wrap(holder)
	table.create(100, {})
end
print(holder.inner.depth)
