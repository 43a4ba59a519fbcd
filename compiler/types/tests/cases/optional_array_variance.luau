--!strict
local function clear(xs: { number? })
	xs[1] = nil
end
local scores: { number } = { 1, 2 }
clear(scores) -- error: each element must stay a 'number'
