-- Lists of up to three values are passed on inline, and longer ones by the runtime.
local function show(...) return select("#", ...), ... end
local function firstFive(a, b, c, d, e) return a, b, c, d, e end
local callees = { show, firstFive, math.max }
local forwarders = {
	function(callee, ...) return callee(...) end,
	function(callee, ...) return callee(9, ...) end,
	function(callee, ...) return callee(9, 8, 7, 6, ...) end,
	function(callee, _, _, _, ...) return callee(9, ...) end,
	function(callee, ...) return 9, callee(8, table.unpack({ ... })) end,
	function(_, ...) return ... end,
	function(_, ...) return 9, 8, ... end,
	function(_, ...) return #{ 9, ... } end,
}
local values = { 1, 2, 3, 4, 5, 6, 7 }
for _, forward in forwarders do
	for _, callee in callees do
		for _, count in { 7, 0, 4, 1, 3, 2 } do
			local results = table.pack(pcall(forward, callee, table.unpack(values, 1, count)))
			print(results.n, if results[1] then "ok" else "error", table.unpack(results, 2, if results[1] then results.n else 1))
		end
	end
end
