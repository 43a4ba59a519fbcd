-- A vector that is only stored or looked up gets no new box, and a store knows the value that was just read.
local function f(body, list, cells)
	body.position += vector.one * 2
	list[1] = vector.create(1, 2, 3)
	return cells[vector.create(4, 5, 6)]
end
-- This one is needed as a box anyway.
local function kept(body)
	local position = vector.create(1, 2, 3)
	body.position = position
	return position
end
return f, kept

--# after: boxes
--# check: = ReboxField "position"
--# check: ReplaceField "position"
--# check: = ReboxElement
--# check: SetIndex
--# check: = BoxKey
--# check: = GetKey
--# after: boxes kept
--# not: Rebox
--# check: = Box
--# not: Rebox
