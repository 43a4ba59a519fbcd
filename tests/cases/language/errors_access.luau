-- The text and line of errors from indexing, assigning, calling and starting a loop.
local function report(ok, result)
	print(if ok then "ok " .. type(result) else result)
end

local actions = {
	function(v) return v.field end,
	function(v) return v[1] end,
	function(v) return v[{}] end,
	function(v) v.field = 1 end,
	function(v) v[2.5] = 1 end,
	function(v) return v() end,
	function(v) return v:method() end,
	function(v) for _ = v, 0 do end end,
	function(v) for _ = 1, v do end end,
	function(v) for _ = 1, 0, v do end end,
	function(v) for _ in v do end end,
}
for _, action in actions do
	report(pcall(action, nil))
	for _, value in { true, 7, "text", {}, function() end, vector.one, buffer.create(1) } do
		report(pcall(action, value))
	end
end

local t = { inner = {}, number = 1 }
local key = "computed"
report(pcall(function() return t.inner.missing.deeper end))
report(pcall(function() return t.missing[key] end))
report(pcall(function() return t.missing[string.rep("k", 100)] end))
report(pcall(function() return t.missing[nil] end))
report(pcall(function() t[nil] = 1 end))
report(pcall(function() t[nil] = nil end))
report(pcall(function() t[0 / 0] = 1 end))
report(pcall(function() t[vector.create(0, 0 / 0, 0)] = 1 end))
report(pcall(function() return { [t.missing] = 1 } end))
report(pcall(function() return t[nil] or t[0 / 0] end))
report(pcall(function() t:number() end))
report(pcall(function() t.missing() end))
report(pcall(function() undefinedGlobal() end))
report(pcall(function() undefinedGlobal.x = 1 end))
report(pcall(function() function t.missing.method() end end))
report(pcall(function() math.missing(1) end))
report(pcall(function() math.pi = 3 end))
report(pcall(function() _G.added = 1 end))
report(pcall(function() getmetatable("").__add = print end))
