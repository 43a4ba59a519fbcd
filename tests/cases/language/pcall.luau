-- pcall and xpcall: results, nesting, handlers, and the state of locals after an error.
local function pass(...) return ... end
local function throw(value) error(value, 0) end

print(pcall(pass))
print(pcall(pass, 1, nil, 3, nil))
print(pcall(pcall, pcall, throw, "deep"))
print(pcall(nil))
print(pcall({}))
print(pcall(pcall))
print(pcall(xpcall, pass))
print(pcall(xpcall, pass, "not a function"))
print(select("#", pcall(throw)), select("#", pcall(throw, "x")))

print(xpcall(pass, throw, 1, nil, 3))
print(xpcall(throw, function(...) return select("#", ...) .. ..., "dropped" end, "boom"))
print(xpcall(throw, function() end, "boom"))
print(xpcall(nil, pass))
print(xpcall(throw, string.upper, "builtin handler"))
print(xpcall(throw, function() error("again") end, "boom"))
print(xpcall(throw, function(message) return message .. select(2, pcall(throw, " and inner")) end, "outer"))
print(xpcall(function() return pcall(throw, "caught inside") end, function() print("unreached") end))
print(xpcall(function()
	local _, message = xpcall(throw, function(m) return m .. " first" end, "boom")
	throw(message)
end, function(m) return m .. " second" end))

-- The handler runs while the failing frames are still there.
local function failing()
	local _ = nil + 1
end
print(xpcall(function()
	failing()
end, function()
	return `{debug.info(2, "n")}:{debug.info(2, "l")} from {debug.info(3, "l")}`
end))

local progress, log = 0, {}
local function work()
	for i = 1, 10 do
		progress += i
		log[i] = progress
		if i == 4 then throw({ code = i }) end
	end
end
local ok, thrown = pcall(work)
print(ok, thrown.code, progress, #log)

local successes, failures, fraction, text = 0, 0, 0.5, ""
for i = 1, 300 do
	local before = fraction * 2
	if pcall(function() return assert(i % 3 ~= 0) end) then successes += 1 else failures += 1 end
	fraction = before / 2 + 1
	if i % 100 == 0 then text ..= i end
end
print(successes, failures, fraction, text)

local function layers(depth)
	if depth == 0 then throw(0) end
	local _, count = pcall(layers, depth - 1)
	throw(count + 1)
end
print(pcall(layers, 100))
print(pcall(string.gsub, "abc", "%w", function(letter) return letter == "b" and throw("from gsub") end))
print(pcall(table.sort, { 3, 2, 1 }, function() return select(2, pcall(throw, false)) end))
