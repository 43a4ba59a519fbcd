-- Shows how the cost of collections and of similar keys grows with ten times the size.
-- A ratio is 10 for linear work, somewhat more once the processor's cache is outgrown, and 100 for quadratic work.
local function timed(work: () -> ()): number
	local start = os.clock()
	work()
	return os.clock() - start
end

local function collection(count: number): number
	local live = table.create(count)
	for i = 1, count do
		live[i] = { i }
	end
	collectgarbage()
	local seconds = timed(collectgarbage)
	assert(live[count][1] == count)
	return seconds
end

local function keys(key: (number) -> any)
	return function(count: number): number
		return timed(function()
			local set = {}
			for i = 1, count do
				set[key(i)] = i
			end
			for i = 1, count do
				assert(set[key(i)] == i)
			end
		end)
	end
end

local function report(name: string, count: number, measure: (number) -> number)
	local small, large = measure(count), measure(10 * count)
	print(string.format("%-24s %7.1f ms %7.1f ms %5.1f", name, small * 1000, large * 1000, large / small))
end

local common = string.rep("shared part ", 20)
report("full collection", 300_000, collection)
report("long common prefix", 20_000, keys(function(i) return common .. i end))
report("long common suffix", 20_000, keys(function(i) return i .. common end))
report("long common surroundings", 20_000, keys(function(i) return common .. i .. common end))
report("stride of 1,024", 20_000, keys(function(i) return i * 1024 end))
report("stride of 2^32", 20_000, keys(function(i) return i * 2 ^ 32 end))
report("fractions", 20_000, keys(function(i) return i / 2 ^ 20 end))
