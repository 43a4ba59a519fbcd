-- More coroutines than there are stacks, so that they displace each other while they hold objects.
local function worker(id)
	local state = { id = id }
	local function descend(depth)
		local own = { depth }
		local received = if depth > 0 then descend(depth - 1) else coroutine.yield(state.id)
		return received + own[1]
	end
	return coroutine.wrap(function()
		while true do
			state.id += descend(id % 5)
		end
	end)
end

local workers, total = {}, 0
for id = 1, 600 do
	workers[id] = worker(id)
end
for round = 1, 3 do
	for id, step in workers do
		total += step(round)
		if id % 7 == round then
			workers[id] = worker(id)
		end
	end
	collectgarbage("collect")
end
print(total)

local function relay(depth)
	return coroutine.wrap(function()
		local inner = if depth > 0 then relay(depth - 1) else workers[1]
		while true do
			coroutine.yield(inner(1) + workers[depth + 2](1))
		end
	end)
end
local chain = relay(150)
print(chain(), chain())
