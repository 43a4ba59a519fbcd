-- Strings arrive where numbers were expected: arithmetic converts them, while comparison and indexing do not.
local function sum(values: { number }): number
	local total = 0
	for i = 1, #values do total += values[i] end
	return total
end
local values: any = table.create(200, 1)
print(sum(values))
values[77], values[150], values[200] = "2.5", "0x10", " 1e2 "
print(sum(values), type(values[77]))
values[151] = "many"
print(pcall(sum, values))

-- Having been an operand does not make the variable a number.
local function afterUse(x: number)
	local doubled = x * 2
	return doubled, type(x), x == 5, ({ [5] = "number key", ["5"] = "string key" })[x], x .. ""
end
local function identities(x: number)
	return type(x + 0), type(x * 1), type(x - 0), type(x / 1), type(x ^ 1), type(- -x), type(math.max(x))
end
for i = 1, 100 do
	local input: any = if i == 60 then "5" elseif i == 61 then "5.0" else 5
	local a, b, c, d, e = afterUse(input)
	if i >= 59 and i <= 62 then print(a, b, c, d, e, identities(input)) end
end

local function countBelow(limit: number): number
	local count = 0
	for i = 1, limit do
		if i > 3 and i < limit then count += 1 end
	end
	return count
end
print(countBelow(50), countBelow("3" :: any), pcall(countBelow, "50"))

local function digits()
	local n = 1
	for i = 1, 40 do
		n = n % 1000 + i
		if i % 8 == 0 then n ..= 7 end
	end
	return n, type(n)
end
print(digits())

local function builtins(x: number)
	return math.floor(x) + math.sqrt(x) + bit32.band(x, 12) + string.byte("abcdefghijklmnop", x) + string.len(x :: any)
end
local total = 0
for i = 1, 100 do
	total += builtins(if i % 25 == 0 then "16" :: any else 9)
end
print(total, pcall(builtins, "nine"))

local body = { position = 0, speed = 2 }
for i = 1, 100 do
	body.position += body.speed
	if i == 50 then body.speed, body.position = "3" :: any, tostring(body.position) :: any end
end
print(body.position, type(body.position), type(body.speed))
