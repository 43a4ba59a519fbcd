-- The text and line of the error from every operator, over operands of every type.
local samples = { false, 1, "text", "10", {}, print, coroutine.create(print), vector.one, buffer.create(1), newproxy(), 1i }
local function report(ok, result)
	print(if ok then "ok " .. type(result) else result)
end

local binary = {
	function(a, b) return a + b end,
	function(a, b) return a - b end,
	function(a, b) return a * b end,
	function(a, b) return a / b end,
	function(a, b) return a // b end,
	function(a, b) return a % b end,
	function(a, b) return a ^ b end,
	function(a, b) return a .. b end,
	function(a, b) return a < b end,
	function(a, b) return a <= b end,
	function(a, b) return a > b end,
	function(a, b) return a >= b end,
}
for _, operator in binary do
	report(pcall(operator, nil, nil))
	report(pcall(operator, 1, nil))
	report(pcall(operator, {}, "10"))
	report(pcall(operator, "text", 1))
	report(pcall(operator, "10", "text"))
	report(pcall(operator, vector.one, vector.one))
	report(pcall(operator, 2, vector.one))
	report(pcall(operator, true, false))
end

local unary = {
	function(a) return -a end,
	function(a) return #a end,
	function(a) return a + 1 end,
	function(a) return 1 - a end,
	function(a) return "x" .. a .. "y" end,
	function(a) return 0 < a end,
}
for _, operator in unary do
	report(pcall(operator, nil))
	for _, sample in samples do
		report(pcall(operator, sample))
	end
end

report(pcall(function() return 1 + nil end))
report(pcall(function() return {} .. "x" .. nil end))
report(pcall(function() return 1 < "2" end))
report(pcall(function() local n = nil; n += 1 end))
report(pcall(function() local t = {}; t.text ..= "x" end))
