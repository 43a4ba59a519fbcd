-- Checks random changes to tables against a model made of two plain lists.
local state = 1
local function random(limit: number): number
	state = state * 48271 % 2147483647
	return state % limit + 1
end

local objects = { {}, {}, print, true, false, vector.create(1, 2, 3), 5i, string.rep("long", 20) }
local makers = {
	function() return random(12) end,
	function() return random(70) end,
	function() return random(9) * 1024 - 2048 end,
	function() return random(20) / 4 end,
	function() return ({ "x", "y", "z", "w" })[random(4)] end,
	function() return "key" .. random(40) end,
	function() return objects[random(#objects)] end,
}

local function trial(steps: number)
	local t = ({ {}, { x = nil, y = nil }, table.create(8), setmetatable({}, {}) })[random(4)]
	local keys, values, count = {}, {}, 0
	local function place(key)
		for i = 1, count do
			if rawequal(keys[i], key) then
				return i
			end
		end
		count += 1
		keys[count], values[count] = key, false
		return count
	end
	local function get(key) return values[place(key)] or nil end
	local function set(key, value) values[place(key)] = value or false end

	local first, second, removals = makers[random(#makers)], makers[random(#makers)], random(5)
	for step = 1, steps do
		local action, key = random(20), (if random(2) == 1 then first else second)()
		if action <= removals then
			t[key] = nil
			set(key, nil)
		elseif action <= 12 then
			t[key] = { step }
			set(key, step)
		elseif action <= 15 then
			set(#t + 1, step)
			table.insert(t, { step })
		elseif action == 16 and #t > 0 then
			set(#t, nil)
			table.remove(t)
		elseif action == 17 then
			t.x, t.z = { step }, nil
			set("x", step)
			set("z", nil)
		elseif action == 18 then
			t = table.clone(t)
		elseif action == 19 and random(8) == 1 then
			for own, value in t do
				if value[1] % 2 == 0 then
					t[own] = nil
					set(own, nil)
				end
			end
		elseif action == 20 and random(12) == 1 then
			table.clear(t)
			count = 0
		end
		assert((t[key] and t[key][1]) == get(key) and (t.x and t.x[1]) == get("x"), "a read differs")
		assert(get(#t + 1) == nil and (#t == 0 or get(#t)), "the length is no border")
		if step % 16 == 0 then
			local unseen = 0
			for i = 1, count do
				unseen += if values[i] then 1 else 0
			end
			for own, value in next, t do
				assert(value[1] == get(own), "an entry differs")
				unseen -= 1
			end
			assert(unseen == 0, "a traversal misses or repeats entries")
		end
	end
end

local trials = tonumber(... or 60)
for seed = 1, trials do
	state = seed * 7919
	trial(160)
end
print(trials, "trials agree")
