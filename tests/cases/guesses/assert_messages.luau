-- The message of an assert is made only when it fails, unless making it could be seen.
local function joined(value, name)
	assert(value, "no " .. name .. 1)
	return assert(value ~= 2, name .. " is " .. value)
end
local function quoted(value, name)
	assert(value, `no {name} in {value}`)
end
local function formatted(value, name, count)
	assert(value, string.format("%s: %d%% of %*", name, count, value))
	assert(value ~= 2, ("%q twice"):format(name))
end
local function short(value, name)
	assert(value, ("%s and %s"):format(name))
end
local function kept(value, name)
	local message = "kept " .. name
	assert(value, message)
	return message, assert(value, name .. "!")
end
local function chosen(value, name)
	assert(value, name == "a" and "first" or "other " .. name)
end
local function itself(name)
	local message = name .. "?"
	assert(message, message)
	return message
end

local noisy = setmetatable({}, {
	__concat = function()
		print("joined")
		return "noisy"
	end,
	__tostring = function()
		print("shown")
		return "noisy"
	end,
})
-- The analysis does not see what comes out of this.
local hidden = { name = "a" }
local function name(value)
	rawset(hidden, ("eman"):reverse(), value)
	return hidden.name
end

for _, value in { 1, 2, false } do
	print(pcall(joined, value, "a"))
	print(pcall(quoted, value, "a"))
	print(pcall(formatted, value, "a", 5))
	print(pcall(short, value, "a"))
	print(pcall(kept, value, "a"))
	print(pcall(chosen, value, "a"))
	print(pcall(chosen, value, "b"))
	print(pcall(itself, "a"))
end

local function lied(value: boolean, name: string, count: number)
	assert(value, `no {name}`)
	assert(value, "no " .. name)
	assert(value, string.format("%d", count))
end
local unseen = coroutine.wrap(function()
	coroutine.yield(noisy)
	coroutine.yield(true)
	coroutine.yield("x")
end)
print(pcall(lied, true, name("a"), 1))
print(pcall(lied, true, select(2, pcall(unseen)), 1))
print(pcall(lied, true, select(2, pcall(unseen)), 1))
print(pcall(lied, true, "a", select(2, pcall(unseen))))
