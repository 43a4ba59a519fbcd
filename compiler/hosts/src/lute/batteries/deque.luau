-- As much of a queue as Lute's `@std/fs` uses. `lute setup` does not install the module that it asks for.

local Queue = {}
Queue.__index = Queue

function Queue:__len()
	return self.added - self.taken
end

function Queue:pushback(item)
	self.added += 1
	self.items[self.added] = item
end

function Queue:peekfront()
	return self.items[self.taken + 1]
end

function Queue:popfront()
	local item = assert(self:peekfront(), "the queue is empty")
	self.taken += 1
	self.items[self.taken] = nil
	return item
end

return {
	new = function(first: any): any
		return setmetatable({ items = { first }, added = if first then 1 else 0, taken = 0 }, Queue)
	end,
}
