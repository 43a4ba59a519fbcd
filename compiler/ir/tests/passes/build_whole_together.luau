-- Indices that are made only from each other are integers, even though they start as numbers.
local function f(heap, parent: number, last: number)
	local child = parent * 2
	while child <= last do
		heap[parent] = heap[child]
		parent = child
		child += parent
	end
end
f({ 1, 2, 3 }, #..., 3)

--# after: dead
--# check: loop b
--# next: int
--# next: int
--# count 0: f64 = Add
