-- Builds a text, then searches, counts and rewrites it: concatenation, patterns, formatting and string keys.
local syllables = { "ka", "lo", "mi", "ren", "tu", "sha", "vo", "ne", "dri", "pa", "ul" }
local state = 1

local function random(limit)
	state = state * 16807 % 2147483647
	return state % limit + 1
end

local function compose(lineCount)
	local lines = {}
	for number = 1, lineCount do
		local line = ""
		for _ = 1, 8 do
			line = line .. syllables[random(11)] .. syllables[random(11)] .. syllables[random(11)] .. " "
		end
		lines[number] = string.format("%04d: %s=%d", number, line, random(1000))
	end
	return table.concat(lines, "\n")
end

local function countWords(text)
	local counts, distinct = {}, 0
	for word in text:gmatch("%a+") do
		if not counts[word] then
			distinct = distinct + 1
		end
		counts[word] = (counts[word] or 0) + 1
	end
	return distinct
end

local function hash(text)
	local value = 0
	for i = 1, #text do
		value = (value * 31 + text:byte(i)) % 1000000007
	end
	return value
end

local function countVowels(text)
	local count = 0
	for i = 1, #text do
		local letter = text:sub(i, i)
		if letter == "a" or letter == "e" or letter == "o" then
			count = count + 1
		end
	end
	return count
end

local ROUNDS = 50
local checksum = 0
for _ = 1, ROUNDS do
	local text = compose(1000)
	local titled = text:gsub("(%a)(%a*)", function(first, rest)
		return first:upper() .. rest
	end)
	for value in text:gmatch("=(%d+)") do
		checksum = checksum + tonumber(value)
	end
	checksum = (checksum + countWords(text) + hash(titled) + countVowels(text)) % 1000000007
end
print(checksum)
