-- Small tables that stay local on most turns of a loop and escape on a few, with identity and contents intact.
local function point(x, y) return { x = x, y = y } end
local function add(a, b) return point(a.x + b.x, a.y + b.y) end

local function walk()
	local kept, position = {}, point(0, 0)
	for i = 1, 100 do
		position = add(position, point(1, i))
		if i % 40 == 0 then table.insert(kept, position) end
		position.x += 0.5
	end
	return position.x, position.y, kept[1].x, kept[2].y, kept[1] == kept[2]
end
print(walk())

local leaked
local function leakSometimes(t, i)
	if i == 30 then leaked = t end
	if leaked then leaked.y += 1 end
end
local function aliases()
	local total = 0
	for i = 1, 60 do
		local p = point(i, 0)
		local same = if i % 2 == 0 then p else point(i, 0)
		same.x = 0
		leakSometimes(p, i)
		total += p.x + p.y * 10000 + (if same == p then 0.5 else 0)
	end
	return total, leaked.x, leaked.y
end
print(aliases())

-- When a guess fails half-way, the tables that were never built must appear, shared and cyclic as written.
local function rebuilt(values: { number })
	local total = 0
	for i = 1, #values do
		local inner = { n = i }
		local outer = { left = inner, right = inner, list = { i, i + 1 } }
		inner.owner = outer
		outer.left.n += values[i]
		total += outer.right.n + #outer.list + (if inner.owner == outer then 1 else 0)
	end
	return total
end
local values: any = table.create(50, 1)
print(rebuilt(values))
values[20] = "5"
values[30] = setmetatable({}, { __add = function(n) collectgarbage("collect"); return -n end })
print(rebuilt(values))

local function thrown()
	for i = 1, 100 do
		local report = { turn = i, detail = { "turn " .. i } }
		report.turn *= 2
		if i == 70 then error(report) end
	end
end
local _, report = pcall(thrown)
print(report.turn, report.detail[1])

local Captor = { __add = function(a, b) leaked = if getmetatable(a) then b else a; return 0 end }
local function throughOperator(operand)
	for i = 1, 50 do
		local p = point(i, i)
		if i == 35 then p.x = p + operand end
		p.y = -p.y
	end
	return leaked.x, leaked.y
end
print(throughOperator(setmetatable({}, Captor)))

local function asKeys()
	local set, count, fields = {}, 0, 0
	for i = 1, 60 do
		local key = { i % 2, 5 }
		if i % 10 == 0 then set[key] = true end
		if i % 15 == 0 then key[i] = 1 end
		if i % 30 == 0 then for _ in key do fields += 1 end end
		count += key[i % 3] or 100
	end
	for _ in set do fields += 100 end
	return count, fields
end
print(asKeys())
