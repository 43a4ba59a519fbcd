-- Errors from small functions in hot loops name the right line and level, after exactly the effects before them.
local function ratio(a: number, b: number): number
	return a / b
end
local function checked(x: number): number
	if x < 0 then
		error("negative", 2)
	end
	return x
end
local function weigh(item): number
	return ratio(checked(item.mass), item.volume)
end
local progress = { started = 0, finished = 0, total = 0 }
local function weighAll(items)
	for i = 1, #items do
		progress.started += 1
		progress.total += weigh(items[i])
		progress.finished += 1
	end
end

local function trace(message)
	local frames = {}
	for level = 2, 6 do
		local name, line = debug.info(level, "nl")
		table.insert(frames, `{name}:{line}`)
		if name == "weighAll" then break end
	end
	return message .. " <" .. table.concat(frames, " ") .. ">"
end
for _, bad in { { mass = 1, volume = 1 }, { mass = -1 }, { mass = 1 }, { volume = 1 }, false } do
	local items = table.create(80, { mass = 3, volume = 2 })
	items[57] = bad
	progress.started, progress.finished, progress.total = 0, 0, 0
	print(xpcall(weighAll, trace, items))
	print(progress.started, progress.finished, progress.total)
end

-- A failing operation stays behind the test that guards it, and inside a loop that never runs.
local function guarded(t, turns: number, from: number)
	local total = 0
	for i = 1, turns do
		total += 1
		if i >= from then total += t.size * 2 end
	end
	return total
end
print(guarded({ size = 1 }, 50, 1), guarded(nil, 0, 1), guarded(nil, 50, 51), pcall(guarded, nil, 50, 50))

local function discard(x) local _ = x.field + 1 end
local function unused(x)
	for _ = 1, 20 do discard(x) end
	return "passed"
end
print(unused({ field = 1 }), pcall(unused, {}))

local function fillBytes(target: buffer, count: number)
	for offset = 0, count - 1 do
		buffer.writeu8(target, offset, offset + 1)
	end
end
local bytes = buffer.create(40)
print(pcall(fillBytes, bytes, 50))
print(buffer.readu8(bytes, 0), buffer.readu8(bytes, 39))

local function callerLine() return debug.info(2, "l") end
local function viaOne() return callerLine() end
local lines = 0
for _ = 1, 50 do
	lines += callerLine() * 1000 + viaOne()
end
print(lines / 50)
