-- Short-lived trees beside a long-lived one, and a cache whose old slots keep receiving young objects.
local function grow(depth)
	if depth == 0 then
		return { weight = 1 }
	end
	return { weight = depth, left = grow(depth - 1), right = grow(depth - 1) }
end

local function weigh(tree)
	if tree.left then
		return tree.weight + weigh(tree.left) + weigh(tree.right)
	end
	return tree.weight
end

local ROUNDS = 180
local elder = grow(17)
local cache = {}
local checksum = 0
for round = 1, ROUNDS do
	checksum = checksum + weigh(grow(12))
	for _ = 1, 100 do
		checksum = checksum + weigh(grow(5))
	end
	for i = 1, 5000 do
		local slot = (round * 7919 + i * 31) % 20000 + 1
		local evicted = cache[slot]
		checksum = checksum + (evicted and evicted[2] or 0)
		cache[slot] = { round, i, { slot } }
	end
end
print(checksum, weigh(elder))
