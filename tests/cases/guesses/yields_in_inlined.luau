-- Small functions yield in the middle of hot loops, and the world has changed when they come back.
local function pause(value) return coroutine.yield(value) end
local function sometimes(i: number, value: number): number
	return if i % 25 == 0 then pause(value) else value
end

local function integrate(body, samples: { number })
	local sum, count, direction = 0.5, 0, vector.create(1, 0, 0)
	for i = 1, 100 do
		sum += body.speed + sometimes(i, i) * body.speed + (samples[i] or 0) + #samples
		count += 1
		direction += vector.one
	end
	return "done", sum, count, direction
end

local function drive(meddle)
	local body, samples = { speed = 2 }, table.create(100, 1)
	local co = coroutine.create(integrate)
	local results, pauses = { coroutine.resume(co, body, samples) }, 0
	while coroutine.status(co) == "suspended" do
		pauses += 1
		results = { coroutine.resume(co, meddle(body, samples, pauses) or results[2]) }
	end
	print(pauses, unpack(results))
end
drive(function() end)
drive(function() return "7" end)
drive(function(_, _, pauses) return pauses == 3 and {} end)
drive(function(body) body.speed *= 1.5 end)
drive(function(body, _, pauses) body.speed = tostring(pauses) end)
drive(function(body)
	body.speed = nil
	setmetatable(body, { __index = function() return 10 end })
end)
drive(function(body) for i = 1, 40 do body["extra" .. i] = i end end)
drive(function(_, samples) table.clear(samples) end)
drive(function(_, samples) table.move(table.create(500, 3), 1, 500, 1, samples) end)
drive(function() collectgarbage("collect") end)

local function pair(a, b) return { a = a, b = b } end
local function worker(id)
	local total = 0
	for i = 1, 30 do
		local held = pair(id, "n" .. i)
		local function read() return held.a + #held.b end
		local ok, got = pcall(sometimes, i * 5, i)
		total += read() + (if ok then got else 0)
	end
	return nil, total
end
local a, b = coroutine.wrap(worker), coroutine.wrap(worker)
local fromA, fromB, totalA, totalB = a(1), b(1000), nil, nil
while fromA do
	fromA, totalA = a(fromB * 2)
	fromB, totalB = b(0.5)
end
print(totalA, totalB)

local viaMetamethod = setmetatable({}, { __index = function(_, i) return sometimes(i, i) end })
print(coroutine.resume(coroutine.create(function()
	for i = 1, 100 do reached = viaMetamethod[i] end
end)))
print(reached)
