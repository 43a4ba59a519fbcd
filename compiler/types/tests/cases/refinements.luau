--!strict
-- What tests and assignments tell about variables and fields.

local function optional(text: string?, other: string?)
	if text then
		print(text:upper())
	else
		print(string.upper(text)) -- error: could not be converted into 'string'
	end
	print(text and text:upper(), text == nil or text:upper(), if text ~= nil then text:upper() else "")
	if text or other then
		print(text:upper()) -- error: could be nil
	end
	if not text or not other then
		return
	end
	print(text .. other)
end

local function asserted(count: number?, step: number?)
	print(count + 1) -- error: Operator '+' could not be applied to operands of types number? and number
	assert(count, "no count")
	print(count + 1, assert(step) + 1)
end

local function byKind(value: number | string | { string }, opaque: unknown)
	if type(value) == "number" then
		print(value + 1)
	elseif typeof(value) == "string" then
		print(value + 1) -- error: Operator '+' could not be applied to operands of types string and number
	else
		print(table.concat(value))
	end
	if type(opaque) == "string" then
		local count: number = opaque -- error: Type 'string' could not be converted into 'number'
	end
end

type Circle = { kind: "circle", radius: number }
type Square = { kind: "square", side: number }
local function area(shape: Circle | Square): number
	print(shape.radius) -- error: Key 'radius' is missing from 'Square' in the type 'Circle | Square'
	if shape.kind == "circle" then
		return shape.side -- error: Key 'side' not found in table 'Circle'
	end
	return shape.side
end
area({ kind = "circle", radius = 1 })
area({ kind = "square", radius = 1 }) -- error: missing field 'side'
area({ kind = "oval", radius = 1 }) -- error: could not be converted into 'Circle | Square'

local function unwrap(result: { ok: true, value: number } | { ok: false, reason: string }): number
	if not result.ok then
		error(result.reason)
	end
	return result.value
end

type Node = { value: number, next: Node? }
local function walk(node: Node?, head: Node)
	while node do
		print(node.value)
		node = node.next
		print(node.value) -- error: could be nil
	end
	if head.next and head.next.next then
		print(head.next.next.value)
	end
	print(head.next.value) -- error: could be nil
end

local function defaults(limit: number?, step: number?)
	limit = limit or 10
	if not step then
		step = 1
	end
	print(limit + step) -- official only
end

local function states(flag: boolean)
	local value
	value = 1
	print(value + 1)
	value = "a"
	print(value:upper())
	local sometimes
	if flag then
		sometimes = 1
	end
	print(sometimes + 1) -- error: Operator '+' could not be applied
end

local function largest(list: { number })
	local best = nil
	for _, value in list do
		if best == nil or value > best then
			best = value
		end
	end
	return best
end
