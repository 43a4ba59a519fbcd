-- What the evaluator settles when it loads a text, and what happens when that stops being true.
local function load(text)
	return assert(loadstring(text, "=text"))
end

-- A library global is shadowed, uncovered again, and looked up in other environments.
local environment = getfenv()
local floor = load("local result = 0 result = math.floor return result(2.5), math.missing, type(math)")
print(floor())
environment.math = { floor = function() return "own" end, missing = "there" }
print(floor())
environment.math = nil
print(floor())
print(pcall(setfenv(floor, {})))
print(setfenv(floor, setmetatable({}, { __index = { math = { floor = tostring }, type = typeof } }))())
print(setfenv(floor, environment)())

-- A name that is already a key, of tables that compiled code made, is first used as a field by loaded code.
local late = "late" .. "Name" .. #environment
local class = { [late] = "inherited" }
local own, heir = { [late] = "own" }, setmetatable({}, { __index = class })
local read = load(`local a, b = ... return a.{late}, b.{late}, \{ {late} = 1, other = 2 \}`)
for round = 1, 20 do
	local a, b, made = read(own, heir)
	if round % 10 == 0 then
		print(a, b, made[late], next(made) == late or next(made) == "other")
		own[late], class[late] = nil, "changed"
	end
end

-- More names than can have field numbers, and a name that is too long for one.
local parts = {}
for index = 1, 5000 do
	parts[index] = `t = \{ name{index} = {index} \} t.name{index} += 1 sum += t.name{index}`
end
print(load(`local sum, t = 0 {table.concat(parts, "\n")} return sum`)())
local long = string.rep("long", 20)
print(load(`{long} = \{ {long} = 1, x = 2 \} function {long}:m{long}() return self.{long} end return {long}:m{long}()`)())

-- Extra arguments that fit in the frame or do not, and frames of each size, across yields and collections.
for _, locals in { 1, 30, 150 } do
	local f = load(`local v{string.rep(", v", locals)} = \{\} coroutine.yield() return select("#", ...), (select(-1, ...))[1]`)
	for _, count in { 1, 6, 7, 100 } do
		local arguments = {}
		for index = 1, count do
			arguments[index] = { index }
		end
		local step = coroutine.wrap(f)
		step(table.unpack(arguments))
		table.clear(arguments)
		collectgarbage()
		print(step())
	end
end

-- Steps that only look constant, and operands that are NaN or not numbers.
print(load([[
	local up, out = ..., {}
	for i = 3, 1, up and 1 or -1 do table.insert(out, i) end
	for i = 1, 0 / 0 do table.insert(out, "never") end
	local nan, both = 0 / 0, setmetatable({}, { __add = function(a) return type(a) end, __mul = function(_, b) return type(b) end })
	return table.concat(out), nan < 1, not (nan >= 1), nan + 1 ~= nan, 1 + both, both + 1, 2 * both, both * 2, "2" * 3, out[-0], out[1.5]
]])(false))

-- Compiled code may update a stored vector in place, but not one that loaded code has read.
local take, body = load("local body, at = ... return body.position, body[at], body[1]"), { vector.zero, position = vector.zero }
local taken = {}
for step = 1, 3 do
	for _ = 1, 10 do
		body.position += vector.create(1, 0, 0)
		body[1] += vector.create(0, 1, 0)
	end
	taken[step] = { take(body, 1) }
end
for _, values in taken do
	print(table.unpack(values))
end
