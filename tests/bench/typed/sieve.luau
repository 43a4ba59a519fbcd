--!strict
-- The sieve of Eratosthenes: integer counters and strided stores into an array.
local function countPrimes(limit: number): (number, number)
	local composite = table.create(limit, false)
	local count, largest = 0, 0
	for candidate = 2, limit do
		if not composite[candidate] then
			count += 1
			largest = candidate
			for multiple = candidate * candidate, limit, candidate do
				composite[multiple] = true
			end
		end
	end
	return count, largest
end

local ROUNDS = 240
local checksum = 0
for round = 1, ROUNDS do
	local count, largest = countPrimes(100000 + round)
	checksum += count + largest
end
print(checksum)
