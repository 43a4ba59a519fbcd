--!strict
type View = { read count: number }
local function bump(c: { count: number })
	c.count += 1
end
local function show(v: View)
	bump(v) -- error: property 'count' is read-only in the former
end
return show
