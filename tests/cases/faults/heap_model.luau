-- Changes a random graph of objects between collections, and checks it against a model that holds only numbers.
-- What the model can reach must be intact, and after a full collection the rest must be gone from weak tables.
local state = 1
local function random(limit: number): number
	state = state * 48271 % 2147483647
	return state % limit + 1
end

local SLOTS, ROOTS = 3, 6
local FIELDS = { "first", "second", "third" }

-- A kind makes an object from its number. Slot 0 of one that has `set` gives that number back.
local function read(object, slot) return object[slot] end
local function write(object, slot, value) object[slot] = value end
local function ask(object, slot) return object(slot) end
local function tell(object, slot, value) object(slot, true, value) end
local function read_metatable(object, slot) return getmetatable(object)[slot] end

local function serve(id, ...)
	local a, b, c, answer
	while true do
		local slot, is_store, value = coroutine.yield(answer)
		if is_store then
			a, b, c = if slot == 1 then value else a, if slot == 2 then value else b, if slot == 3 then value else c
		end
		answer = if slot == 0 then (...).id else select(slot, a, b, c)
	end
end

local function leaf(make, is_value)
	local function matches(object, id)
		return if is_value then object == make(id) else buffer.tostring(object) == buffer.tostring(make(id))
	end
	return { new = make, matches = matches, is_value = is_value }
end

local kinds = {
	leaf(function(id) return `s{id}` end, true),
	leaf(function(id) return string.rep(`{id};`, if id % 3 == 0 then 2000 else 30) end, true),
	leaf(function(id) return vector.create(id, -id, 1) end, true),
	leaf(integer.create, true),
	leaf(function(id) return buffer.fromstring(string.rep(`{id};`, if id % 3 == 0 then 2000 else 2)) end, false),
	{ new = function(id) return { [0] = id } end, get = read, set = write },
	{ new = function(id) return setmetatable({ [0] = id }, { __mode = "v" }) end, get = read, set = write, is_weak = true },
	{ -- Its array moves, and is sometimes too large for a block.
		new = function(id) return { id, nil, nil, nil } end,
		get = function(object, slot) return object[slot + 1] end,
		set = function(object, slot, value)
			object[slot + 1] = value
			table.move(table.create(600, 0), 1, if random(4) == 1 then 600 else random(40), SLOTS + 2, object)
		end,
	},
	{
		new = function(id) return { id = id } end,
		get = function(object, slot) return if slot == 0 then object.id else object[FIELDS[slot]] end,
		set = function(object, slot, value)
			if slot == 1 then object.first = value elseif slot == 2 then object.second = value else object.third = value end
		end,
	},
	{ -- It holds its references through keys.
		new = function(id) return { [{ id }] = 0 } end,
		get = function(object, slot)
			for key, own in object do
				if own == slot then return key[1] end
			end
		end,
		set = function(object, slot, value)
			for key, own in object do
				object[key] = if own == slot then nil else own
			end
			object[{ value }] = slot
		end,
	},
	{
		new = function(id) return setmetatable({}, { [0] = id }) end,
		get = read_metatable,
		set = function(object, slot, value)
			local copy = table.clone(getmetatable(object))
			copy[slot] = value
			setmetatable(object, copy)
		end,
	},
	{
		new = function(id)
			local proxy = newproxy(true)
			getmetatable(proxy)[0] = id
			return proxy
		end,
		get = read_metatable,
		set = function(object, slot, value) getmetatable(object)[slot] = value end,
	},
	{
		new = function(id)
			local own, a, b, c = { id }, nil, nil, nil
			return function(slot, is_store, value)
				if not is_store then
					return if slot == 0 then own[1] else select(slot, a, b, c)
				end
				if slot == 1 then a = value elseif slot == 2 then b = value else c = value end
			end
		end,
		get = ask,
		set = tell,
	},
	{
		new = function(id)
			local resume = coroutine.wrap(function() pcall(serve, id, { id = id }) end)
			resume()
			return resume
		end,
		get = ask,
		set = tell,
	},
}

local function trial(rounds: number): (number, number)
	local kind_of, edges, root_ids, roots = {}, {}, {}, {}
	local by_id, id_of = setmetatable({}, { __mode = "v" }), setmetatable({}, { __mode = "k" })
	local function create(kind)
		local id = #edges + 1
		local object = kind.new(id)
		kind_of[id], edges[id], by_id[id], id_of[object] = kind, {}, object, id
		return id, object
	end
	-- Follows strong references from a root, so it finds nothing that has died.
	local function wander(needs_slots: boolean)
		local root = random(ROOTS)
		local id, object = root_ids[root], roots[root]
		for _ = 1, random(12) - 1 do
			local slot = random(SLOTS)
			local target = edges[id][slot]
			if target and not kind_of[id].is_weak and (kind_of[target].set or not needs_slots) then
				id, object = target, kind_of[id].get(object, slot)
			end
		end
		return id, object
	end
	local function change()
		local id, object = wander(true)
		local slot, action, target, value = random(SLOTS), random(10), nil, nil
		if action <= 7 then
			target, value = create(kinds[random(#kinds)])
		elseif action <= 9 then
			target, value = wander(false)
		end
		if not edges[id][slot] or random(6) == 1 then
			edges[id][slot] = target
			kind_of[id].set(object, slot, value)
		end
	end
	local function visit(reached, id, object)
		assert(rawequal(by_id[id], object) and id_of[object] == id, "a weak table lost what is alive")
		local kind = kind_of[id]
		if reached[id] then return end
		reached[id] = true
		assert(if kind.set then kind.get(object, 0) == id else kind.matches(object, id), "an object is damaged")
		for slot = 1, if kind.set and not kind.is_weak then SLOTS else 0 do
			local target, value = edges[id][slot], kind.get(object, slot)
			if target then visit(reached, target, value) else assert(value == nil, "a reference appeared") end
		end
	end
	local function check(was_full: boolean): number
		local reached, count = {}, 0
		for root = 1, ROOTS do
			visit(reached, root_ids[root], roots[root])
		end
		for id, kind in kind_of do
			count += if reached[id] then 1 else 0
			assert(reached[id] or kind.is_value or not was_full or by_id[id] == nil, "a dead value stayed")
			for slot = 1, if reached[id] and kind.is_weak then SLOTS else 0 do
				assert(rawequal(by_id[id][slot], by_id[edges[id][slot] or 0]), "two weak tables disagree")
			end
		end
		for object, id in id_of do
			assert(rawequal(by_id[id], object), "a dead key stayed")
		end
		return count
	end

	local function replace_root(root) root_ids[root], roots[root] = create(kinds[#kinds - random(7) + 1]) end
	for root = 1, ROOTS do
		replace_root(root)
	end
	local checked = 0
	for _ = 1, rounds do
		-- Its own coroutine leaves no stale reference on this stack.
		coroutine.wrap(function()
			for _ = 1, random(80) do
				change()
			end
			if random(4) == 1 then replace_root(random(ROOTS)) end
		end)()
		local is_full = random(4) == 1
		-- The buffer fills the nursery, so the next call collects the young objects.
		local _ = if is_full then collectgarbage() else tostring(buffer.create(2 ^ 21))
		checked += coroutine.wrap(check)(is_full)
	end
	return #edges, checked
end

-- Large tables are traced in pieces and by entry, so here their entries keep moving while collections go on. Each table
-- is all that holds its objects. The models hold the numbers of those.
local function churn(size: number, steps: number, between: () -> ()): number
	local last_id, count = 0, 0
	local list, list_ids, map, map_ids, held, held_ids = {}, {}, {}, {}, {}, {}
	local modes = { __mode = "v" }
	local cache, notes, names = setmetatable({}, modes), setmetatable({}, { __mode = "k" }), {}
	local makers = {
		function(id) return { id, `name {id}` } end,
		function(id) return setmetatable({}, { __index = { id, `name {id}` } }) end,
		function(id)
			local own = { id, `name {id}` }
			return function() return own end
		end,
		function(id)
			local resume = coroutine.wrap(function(own)
				while true do coroutine.yield(own) end
			end)
			resume({ id, `name {id}` })
			return resume
		end,
	}
	local function new()
		last_id += 1
		return makers[if random(3) == 1 then random(#makers) else 1](last_id), last_id
	end
	local function id_of(object)
		local own = if type(object) == "function" then object() else object
		assert(own[2] == `name {own[1]}`, "an object is damaged")
		return own[1]
	end
	local function key_for(n) return if n % 3 == 0 then `key {n}` elseif n % 3 == 1 then -n else string.rep("k", 50) .. n end
	local function rank(id) return id * 7919 % 10007 + id / 2 ^ 20 end
	local function both(action) action(list) action(list_ids) end
	local function hold(at)
		local object, id = new()
		held[at], held_ids[at], cache[at], notes[object] = object, id, object, { id }
	end
	local function fill()
		for at = #list + 1, size do
			list[at], list_ids[at] = new()
		end
	end
	local common = {
		function(a) list[a], list_ids[a] = new() end,
		function(a, b) both(function(t) t[a], t[b] = t[b], t[a] end) end,
		function(a, b) both(function(t) table.insert(t, a, (table.remove(t, b))) end) end,
		function(a, b) both(function(t) table.move(t, a, math.min(a + 2, a + #t - math.max(a, b)), b) end) end,
		function()
			local object, id = new()
			table.insert(list, object)
			table.insert(list_ids, id)
		end,
		function()
			for _ = 1, 4 do
				local n = random(4 * size)
				map[key_for(n)], map_ids[n] = new()
			end
		end,
		function()
			local from, to = random(4 * size), random(4 * size)
			local object, id = map[key_for(from)], map_ids[from]
			map[key_for(from)], map_ids[from] = nil, nil
			map[key_for(to)], map_ids[to] = object, id
		end,
		function() hold(random(size)) end,
		function() held[random(size)] = false end,
		function() -- What only a weak table holds is taken back, if it is still there.
			local at = random(size)
			held[at] = cache[at] or false
		end,
		function() names[random(size)] = `name {random(last_id)}` end,
	}
	local rare = {
		function()
			table.sort(list, function(a, b) return rank(id_of(a)) < rank(id_of(b)) end)
			table.sort(list_ids, function(a, b) return rank(a) < rank(b) end)
		end,
		function() -- An index that is added shrinks an array that is mostly empty.
			for _ = size // 4, #list - 1 do
				both(table.remove)
			end
			both(function(t) t[2 ^ 20] = true; t[2 ^ 20] = nil end)
			fill()
		end,
		function() both(table.clear) fill() end,
		function() list = table.clone(list) end,
		function() table.clear(map) table.clear(map_ids) end,
		function() -- While the cache is strong, it is all that holds its objects.
			modes.__mode = nil
			local kept = {}
			for at = 1, size do
				kept[at], held[at] = cache[at] ~= nil, false
			end
			for at = 1, size do
				assert(kept[at] == (cache[at] ~= nil), "a table that is no longer weak lost an entry")
				held[at] = cache[at] or false
				local _ = tostring(at + 0.5)
			end
			modes.__mode = "v"
		end,
	}
	local function check()
		assert(#list == #list_ids)
		for at, id in list_ids do
			assert(id_of(list[at]) == id, "an array holds the wrong object")
		end
		for n, id in map_ids do
			assert(id_of(map[key_for(n)]) == id, "a hash part holds the wrong object")
			count += 1
		end
		for at, id in held_ids do
			local object = cache[at]
			assert(not held[at] or object == held[at], "a weak table lost what is alive")
			assert(not object or id_of(object) == id and notes[object][1] == id, "two weak tables disagree")
		end
		for object, note in notes do
			assert(id_of(object) == note[1], "a dead key stayed")
		end
		for _, name in names do
			assert(name == `name {tonumber(name:sub(6))}`, "a string that was found again is damaged")
		end
		count += #list
	end

	fill()
	for at = 1, size do
		hold(at)
	end
	for step = 1, steps do
		local actions = if random(40) == 1 then rare else common
		actions[random(#actions)](random(#list), random(#list))
		between()
		if step % 100 == 0 then check() end
	end
	return count
end

local made, checked = 0, 0
for seed = 1, tonumber(... or 4) do
	state = seed * 104729
	checked += churn(20 + random(40), 300, function() end)
end
for seed = 1, tonumber(... or 4) do
	state = seed * 7919
	local objects, visits = trial(30)
	made, checked = made + objects, checked + visits
end
print(`{made} objects made, {checked} found intact`)

-- Without stress, it takes a large heap that keeps changing to have major collections done in steps.
local ballast = {}
print(churn(600, 2000, function() ballast[random(400)] = buffer.create(2 ^ 17 + 2 ^ 15) end), "found intact in a large heap")
