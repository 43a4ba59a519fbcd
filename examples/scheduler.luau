--!strict
-- Runs tasks side by side on a simulated clock. Each is a coroutine, so it reads as straight-line code.
type Sleeper = { wakesAt: number, thread: thread }

local now = 0
local sleepers: { Sleeper } = {}

-- Keeps the sleepers in order of waking, and in order of arrival among equals.
local function schedule(thread: thread, wakesAt: number)
	local index = #sleepers + 1
	while index > 1 and sleepers[index - 1].wakesAt > wakesAt do
		index -= 1
	end
	table.insert(sleepers, index, { wakesAt = wakesAt, thread = thread })
end

local function spawn(task: () -> ())
	schedule(coroutine.create(task), now)
end

local function sleep(minutes: number)
	schedule(coroutine.running(), now + minutes)
	coroutine.yield()
end

local function say(message: string)
	print(string.format("%2d min  %s", now, message))
end

spawn(function()
	say("water on")
	sleep(8)
	say("pasta in")
	sleep(10)
	say("pasta drained")
end)

spawn(function()
	for _, step in { "onions frying", "tomatoes in", "sauce seasoned" } do
		say(step)
		sleep(6)
	end
	say("sauce ready")
end)

spawn(function()
	sleep(5)
	error("the toast caught fire", 0)
end)

while #sleepers > 0 do
	local sleeper = assert(table.remove(sleepers, 1))
	now = sleeper.wakesAt
	local ok, problem = coroutine.resume(sleeper.thread)
	if not ok then
		say(`a task failed: {problem}`)
	end
end
