-- Prints the nanoseconds that one call of each mathematical function takes in a loop. It runs on the official VM too.
local function run(name: string, low: number, high: number, loop: ({ number }) -> number)
	local xs, best = table.create(4096), math.huge
	for i = 1, 4096 do
		xs[i] = low + (high - low) * (i * 0.6180339887498949 * i % 1)
	end
	for _ = 1, 30 do
		local start = os.clock()
		for _ = 1, 5 do
			loop(xs)
		end
		best = math.min(best, os.clock() - start)
	end
	print(name, string.format("%.1f", best / 5 / 4095 * 1e9))
end

run("sin", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.sin(xs[i]) end return s end)
run("cos", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.cos(xs[i]) end return s end)
run("tan", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.tan(xs[i]) end return s end)
run("asin", -1, 1, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.asin(xs[i]) end return s end)
run("acos", -1, 1, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.acos(xs[i]) end return s end)
run("atan", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.atan(xs[i]) end return s end)
run("exp", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.exp(xs[i]) end return s end)
run("log", 0, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.log(xs[i]) end return s end)
run("log10", 0, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.log10(xs[i]) end return s end)
run("sinh", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.sinh(xs[i]) end return s end)
run("cosh", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.cosh(xs[i]) end return s end)
run("tanh", -3, 3, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.tanh(xs[i]) end return s end)
run("noise", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.noise(xs[i], xs[i + 1]) end return s end)
run("atan2", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.atan2(xs[i], xs[i + 1]) end return s end)
run("pow", 0, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.pow(xs[i], xs[i + 1]) end return s end)
run("fmod", -20, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.fmod(xs[i], xs[i + 1]) end return s end)
run("log2", 0, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.log(xs[i], 2) end return s end)
run("whole powers", 0, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += xs[i] ^ (i % 9) end return s end)
run("powers of two", 0, 20, function(xs: { number }) local s = 0 for i = 1, 4095 do s += 2 ^ (i % 32) end return s end)
run("sin of large numbers", 0, 1e6, function(xs: { number }) local s = 0 for i = 1, 4095 do s += math.sin(xs[i]) end return s end)
