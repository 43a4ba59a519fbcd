-- A tight loop checks the shape of each record once.
local function f(all)
	for _, p in ipairs(all) do p.x += p.speed end
end
f({ { x = 0, speed = 1 } })

--# after: version
--# count 1: HasShape
--# count 2: GetSlot
--# count 1: SetSlot
--# check: HasShape({x, speed; hash 2})
--# check: GetSlot(0) "x"
--# check: GetSlot(1) "speed"
--# check: SetSlot(0)
