-- Only an object that is live across a call gets a home, and two that are never live together share one.
local function f(g, n: number)
	local first = g()
	g()
	g(first)
	local second = g()
	g()
	g(second)
	return n
end
return f

--# after: dead2
--# count 0: Spill
--# after: frame
--# count 3: Spill
--# check: homes 2
--# check: Spill v1 to home 0
--# next: Call* ; roots v1
--# check: Spill v* to home 1
--# check: Spill v* to home 1
