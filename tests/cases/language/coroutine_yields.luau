-- Where a yield may pass (pcall, xpcall, __call) and where it is an error (other metamethods, library callbacks).
local yield = coroutine.yield
local function drive(body)
	local co, step = coroutine.create(body), 0
	repeat
		step += 1
		print(step, coroutine.resume(co, step * 10))
	until coroutine.status(co) == "dead"
end

drive(function()
	return pcall(function() return yield("a") + yield("b"), "second" end)
end)
drive(function()
	local ok, message = pcall(function()
		print(pcall(function()
			yield("inner")
			error("after a yield")
		end))
		error(yield("outer"), 0)
	end)
	yield(ok, message)
	error("unprotected")
end)
drive(function()
	return xpcall(function(x)
		return x .. yield("in xpcall") .. nil
	end, function(message) return "handled " .. message end, "x")
end)
drive(function() return pcall(pcall, yield, "direct") end)
drive(function() return setmetatable({}, { __call = function(_, x) return yield(x) end })("in __call") end)
drive(function()
	local t = { yield(1), k = yield(2), yield(3) }
	for i = yield(4), 50 do t.k += i end
	return t[1], t.k, t[2]
end)

-- Each coroutine has its own protected calls.
local function guarded(name)
	return coroutine.wrap(function()
		return xpcall(function() error(yield(), 0) end, function(message) return name .. " caught " .. message end)
	end)
end
local first, second = guarded("first"), guarded("second")
pcall(first)
second()
print(pcall(error, "main's own"))
print(first("one"))
print(second("two"))

local meta = {}
for _, event in { "__index", "__newindex", "__add", "__concat", "__lt", "__eq", "__len", "__tostring" } do
	meta[event] = function() return yield(event) end
end
local a, b = setmetatable({}, meta), setmetatable({}, meta)
drive(function() return a.x end)
drive(function() a.x = 1 end)
drive(function() return a + 1 end)
drive(function() return a .. "" end)
drive(function() return a < b end)
drive(function() return a == b end)
drive(function() return #a end)
drive(function() return tostring(a) end)
drive(function() table.sort({ 1, 2 }, function() return yield() end) end)
drive(function() return string.gsub("x", ".", function() return pcall(yield) and "yielded" or "refused" end) end)
drive(function()
	for value in function(_, previous) return if previous then nil else yield("in an iterator") end do
		print(value)
	end
end)
drive(function()
	local probe = setmetatable({}, { __index = function(_, key)
		return if key == "own" then coroutine.wrap(function() yield("a new coroutine may") end)() else coroutine.isyieldable()
	end })
	return probe.yieldable, probe.own, coroutine.isyieldable(), pcall(coroutine.isyieldable)
end)
