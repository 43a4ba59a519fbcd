-- Stands in for the module that the Luau repository's benchmarks require. Plain Lua, so that LuaJIT loads it too.
local REPEATS = 3

local support = {}

-- A benchmark that times only part of its work returns that time.
function support.runCode(benchmark, description)
	local best = math.huge
	for _ = 1, REPEATS do
		local start = os.clock()
		local reported = benchmark()
		local measured = os.clock() - start
		best = math.min(best, type(reported) == "number" and reported or measured)
	end
	print(string.format("#time %.9f %s", best, description))
end

return support
