-- Passing values through resume and yield, every status, and coroutines inside coroutines.
local co = coroutine.create(function(...)
	print("started", ...)
	print("got", coroutine.yield())
	print("got", coroutine.yield(nil, 2, nil))
	local a, b = coroutine.yield("last")
	return a, b, "done"
end)
print(type(co), coroutine.status(co))
print(coroutine.resume(co, 1, nil))
print(coroutine.resume(co))
print(coroutine.resume(co, nil, nil, 3))
print(coroutine.resume(co, "only"))
print(coroutine.status(co), coroutine.resume(co))

local main = coroutine.running()
local outer
outer = coroutine.create(function()
	local inner = coroutine.create(function()
		print(coroutine.status(main), coroutine.status(outer), coroutine.status(coroutine.running()))
		print(coroutine.resume(outer))
		print(coroutine.resume(coroutine.running()))
		return coroutine.yield("from inner") .. "!"
	end)
	local _, value = coroutine.resume(inner)
	coroutine.yield(value, inner)
	return coroutine.status(inner), coroutine.running() == outer
end)
local _, value, inner = coroutine.resume(outer)
print(value, coroutine.resume(inner, "resumed by another"))
print(coroutine.resume(outer))
print(type(main), coroutine.isyieldable())

local function nest(level)
	if level == 0 then
		return coroutine.yield(0)
	end
	local child = coroutine.wrap(nest)
	return child(coroutine.yield(child(level - 1) + 1)) + 1
end
local nested = coroutine.wrap(nest)
print(nested(50), nested(1000))

local function descend(level, tag)
	local mine = { tag .. level }
	local below = if level == 0 then coroutine.yield(tag) else descend(level - 1, tag)
	return below + #mine[1]
end
local deep, shallow = coroutine.wrap(descend), coroutine.wrap(descend)
print(deep(300, "deep"), shallow(2, "s"))
collectgarbage("collect")
print(deep(0.5), shallow(0.25))

local workers, total = {}, 0
for id = 1, 100 do
	workers[id] = coroutine.wrap(function()
		local sum = id / 2
		while true do sum += coroutine.yield(sum) end
	end)
end
for round = 1, 4 do
	for id = 1, 100 do total += workers[id * 37 % 100 + 1](round) end
end
print(total)

print(coroutine.wrap(math.max)(1, 3, 2), coroutine.resume(coroutine.create(coroutine.yield), "builtin", "body"))
print(select("#", coroutine.wrap(function(...) coroutine.yield(...) end)(unpack(table.create(1000, 0)))))
