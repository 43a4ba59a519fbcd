-- A loop that only does arithmetic on elements at its counter does four at a time, unless one depends on another.
local function scale(y, x, a: number)
	for i = 1, #y do y[i] += a * x[i + 1] end
end
local function sums(y)
	for i = 2, #y do y[i] += y[i - 1] end
end
local function total(y)
	local sum = 0
	for i = 1, #y do sum += y[i]; y[i] *= 2 end
	return sum
end
local hidden = { scale, sums, total }
hidden[1]({ 1 }, { 2, 3 }, 4)

--# after: version scale
--# count 3: loop b
--# check: IsSame
--# check: Splat
--# count 2: GetLanes
--# check: HasNoNan
--# check: SetLanes
--# after: version sums
--# count 0: Lanes
--# after: version total
--# count 0: Lanes
