-- Each task needs more memory than its test allows, unless stacks are small and are given back.
local function dive(depth)
	return if depth == 0 then coroutine.yield() else dive(depth - 1) + 1
end

local function suspended(body, ...)
	local thread = coroutine.create(body)
	assert(coroutine.resume(thread, ...))
	return thread
end

local tasks, kept = {}, {}

function tasks.buffers()
	for i = 1, 20 do
		kept[i] = suspended(dive, 0)
	end
	for i = 21, 420 do
		kept[i] = buffer.create(2 ^ 20)
	end
end

function tasks.overflows()
	for i = 1, 60 do
		kept[i] = suspended(function()
			local _, message = pcall(dive, -1)
			assert(message:find("stack overflow"), message)
			coroutine.yield()
		end)
	end
end

function tasks.abandoned()
	for _ = 1, 2000 do
		suspended(dive, 15000)
	end
end

function tasks.million()
	for i = 1, 1000000 do
		kept[i] = suspended(dive, 1)
	end
end

tasks[...]()
print("done")
