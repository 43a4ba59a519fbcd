-- A variable that is named after a library function, and given it somewhere, is guessed to hold it.
local floor = math.floor
local function total(limit)
	local sum = 0
	for i = 1, limit do
		sum += floor(i / 2)
		if i == 5 then
			floor = function(x)
				return x, "extra"
			end
		end
	end
	return sum, floor(0.5)
end
print(total(4))
print(total(10))

local source = {}
source[string.lower("BAND")] = function(a, b)
	return a .. b
end
local band = source.band
band = band or error
local function combine(a, b)
	return band(a, b)
end
print(combine(6, 3))

byte = string.byte
local function first(text)
	return byte(text, 1)
end
print(first("a"), first(""))
byte = nil
print(pcall(first, "a"))
