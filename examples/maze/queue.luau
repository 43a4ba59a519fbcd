--!strict
-- A first-in, first-out queue.
local Queue = {}
Queue.__index = Queue

export type Queue<T> = typeof(setmetatable({} :: { items: { T }, first: number, last: number }, Queue))

function Queue.new<T>(): Queue<T>
	return setmetatable({ items = {}, first = 1, last = 0 }, Queue)
end

function Queue.push<T>(self: Queue<T>, item: T)
	self.last += 1
	self.items[self.last] = item
end

function Queue.pop<T>(self: Queue<T>): T?
	if self.first > self.last then
		return nil
	end
	local item = self.items[self.first]
	self.items[self.first] = nil
	self.first += 1
	return item
end

return Queue
