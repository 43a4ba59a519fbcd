-- Loaded code yields and is resumed, with its registers and extra arguments kept while other coroutines run.
local function worker(localCount)
	local declarations = {}
	for i = 1, localCount do
		declarations[i] = `local v{i} = \{ id * {i} \}`
	end
	return loadstring(`local id, pause = ... {table.concat(declarations, " ")}` .. [[
		local total = 0
		for step in function(_, last) if last < 2 then return last + coroutine.yield("step") end end, nil, 0 do
			local ok, sent = pcall(function() return pause({ step })[1] end)
			total += sent + v1[1]
		end
	]] .. `return total, v{localCount}[1], select(3, ...)[1]`)
end

local function pause(box)
	return { coroutine.yield("pause") + box[1] }
end
local threads = {}
for id, localCount in { 1, 15, 60, 190 } do
	threads[id] = coroutine.wrap(worker(localCount))
	threads[id](id, pause, { "extra" .. id })
end
for _ = 1, 4 do
	collectgarbage()
	for _, thread in threads do
		print(thread(1))
	end
end

local failing = coroutine.create(loadstring("local ok, e = pcall(function() coroutine.yield() error({ 7 }) end) error(e[1])", "=f"))
print(coroutine.resume(failing))
print(coroutine.resume(failing))
print(coroutine.resume(coroutine.create(loadstring("return setmetatable({}, { __index = coroutine.yield }).x", "=meta"))))
print(coroutine.wrap(loadstring("return coroutine.isyieldable(), string.gsub('a', '.', function() return tostring(coroutine.isyieldable()) end)"))())
