--!strict
-- What the official checker lets pass, beside the nearest mistakes that it does not.

local function _vague(x: any): number
	return x, 2
end
local function _surplus(): number
	return 1, 2 -- error: could not be converted
end

local function _copy(list: { number }?)
	return table.clone(list)
end

type Shape = { side: number } | { radius: number? }
local function _radius(shape: Shape): number
	assert((shape :: { radius: number? }).radius ~= nil)
	return (shape :: { radius: number? }).radius
end

local function _unwrap<T>(value: T): T
	value = value :: any
	return value.inner
end

local function fill<K, V>(_map: { [K]: V }) end
local scores, fixed = { a = 1 }, { a = 1 }
fill(scores)
print(scores.b)
print(fixed.b) -- error: Key 'b' not found

local function _least(all: { { size: number } })
	local least
	for _, each in all do
		if least == nil then
			least = each
		end
		print(each.size < least.size) -- official only
	end
end

local function _side(shape: Shape)
	if (shape :: any).side then
		print(shape.side)
	end
end

local function nothing() end
local _late
_late = nothing()
local _early = nothing() -- error: Function only returns 0 values
