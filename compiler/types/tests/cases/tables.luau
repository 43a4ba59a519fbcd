--!strict
-- Declared and inferred tables, and metatables.

type Item = { name: string, price: number, note: string?, read id: number }
local item: Item = { name = "pen", price = 2, id = 1 }
local cheap: Item = { name = "pen", id = 1 } -- error: because the former is missing field 'price'
print(item.nmae) -- error: Key 'nmae' not found in table 'Item'
item.price = "2" -- error: Type 'string' could not be converted into 'number'
item.colour = "red" -- error: Cannot add property 'colour' to table 'Item'
item.id = 2 -- error: Property id of table 'Item' is read-only
print(item.note:upper()) -- error: Value of type 'string?' could be nil
print(item.price.cents) -- error: Type 'number' does not have key 'cents'

local prices: { [string]: number } = { pen = 2 }
prices.ink = 3
prices.pen = nil
prices.cap = "4" -- error: could not be converted
print(prices[1]) -- error: Type 'number' could not be converted into 'string'
local list: { number } = { 1, "2" } -- error: Type 'string' could not be converted into 'number'
table.insert(list, "3") -- error: could not be converted into 'number'
for index, value in list do
	print(value:upper()) -- error: Type 'number' does not have key 'upper'
end
for name, price in pairs(prices) do
	local swapped: number = name -- error: could not be converted into 'number'
end
for _ in item.price do -- error: Cannot call a value of type number
end

local grown = {}
grown.size = 1
local size: string = grown.size -- error: Type 'number' could not be converted into 'string'
print(grown.missing) -- error: Key 'missing' not found
local record = { count = 0 }
record.count = "none" -- error: Type 'string' could not be converted into 'number'

local function make()
	return { count = 0 }
end
make().extra = 1 -- error: Cannot add property 'extra'

local Account = {}
Account.__index = Account
type Account = typeof(setmetatable({} :: { balance: number }, Account))

function Account.new(): Account
	return setmetatable({ balance = 0 }, Account)
end
function Account.double(self: Account)
	self:deposit(self.balance)
	self:deposit("all") -- error: Type 'string' could not be converted into 'number'
	self:withdraw(1) -- error: Key 'withdraw' not found
end
function Account.deposit(self: Account, amount: number)
	self.balance += amount
end
function Account.__add(left: Account, right: Account): number
	return left.balance + right.balance
end

local account = Account.new()
account.deposit(1) -- error: Argument count mismatch
local total: string = account + account -- error: Type 'number' could not be converted into 'string'
print(account - account) -- error: no corresponding overload for __sub

local callable = setmetatable({}, {
	__call = function(_, count: number): string
		return tostring(count)
	end,
})
local called: string = callable(1)
callable("1") -- error: could not be converted into 'number'

do
	local point: { x: number } = { x = 1 }
	point.x += 1
	point.x ..= "px" -- error: Type 'string' could not be converted into 'number'
	print(point[1]) -- error: Cannot add indexer
	local frozen = table.freeze({ size = 1 })
	frozen.size = 2 -- error: read-only
end
