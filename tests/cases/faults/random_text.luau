-- Gives seeded random text to everything that parses some, and prints a checksum of each one's results and errors.
-- The arguments are the number of trials, and anything to have every result printed.
local trials, is_verbose = ...
local state = 1
local function random(limit: number): number
	state = state * 48271 % 2147483647
	return state % limit + 1
end

local function maker(pieces: string, most: number, gap: string?)
	local list = string.split(pieces, "|")
	return function()
		local parts = {}
		for i = 1, random(most + 1) - 1 do
			parts[i] = list[random(#list)]
		end
		return table.concat(parts, gap)
	end
end

local values = { 0, 1, -1, 255, 3.75, -0.001, 1e15, 2 ^ 31, 1e100, math.huge, "", "ab", "12", "a\0\n\"b", true }
local function value()
	return values[random(#values)]
end
local subject = maker("a|a|b|c|1| |(|)|.|\0|A|-|]", 9)
local pattern = maker("a|b|.|%a|%d|%s|%W|[|]|[^|[a-c]|-|*|+|?|(|)|()|(.)|%1|%2|^|$|%b()|%f[%w]|%|%z|%.|\0", 6)
local replacement = maker("x|%0|%1|%2|%%|%", 3)
local format = maker("%|%|%|%|d|i|s|q|x|X|o|c|e|g|G|f|*|5|.|.3|0|-|+| |#|12|u", 6)
local layout = maker("<|>|=|!|!4|b|B|h|H|i|i3|I2|l|j|T|f|d|n|s1|s|z|x|X|c2|c| |i16|i0", 4)
local numeral = maker("0|1|9|12|.|e|E|-|+|0x|f|p| |_|inf|nan|0b|\t|00000000000000000009", 5)
local code = maker("a|b|1|'s'|=|,|(|)|{|}|[|]|.|:|::|..|...|+|-|<|>|->|?|&|+=|local|function|end|if|then|else|for|in|do|return|type|not|`x{|}`|;|\n", 9, " ")

local parsers = {
	{ "find", function() return string.find, subject(), pattern(), random(7) - 3 end },
	{ "gsub", function() return string.gsub, subject(), pattern(), replacement() end },
	{ "format", function() return string.format, format(), value(), value() end },
	{ "pack", function() return string.pack, layout(), value(), value(), value() end },
	{ "unpack", function() return string.unpack, layout(), subject() .. "\2\0\0\0\0\0\0\0\0" end },
	{ "tonumber", function() return tonumber, numeral(), ({ 10, 16, 2, 36 })[random(12)] end },
	{ "source", function() return function(text) local _, message = loadstring(text, "=text") return message end, code() end },
}

local function show(...)
	local parts = table.pack(...)
	for i = 1, parts.n do
		parts[i] = string.gsub(tostring(parts[i]), "[^ -~]", string.byte)
	end
	return table.concat(parts, "\t")
end

for _, parser in parsers do
	local sum = 0
	for _ = 1, tonumber(trials or 200) do
		local call = table.pack(parser[2]())
		local line = show(table.unpack(call, 2, call.n)) .. "\t=>\t" .. show(pcall(table.unpack(call, 1, call.n)))
		for i = 1, #line do
			sum = (sum * 31 + string.byte(line, i)) % 1000000007
		end
		if is_verbose then
			print(parser[1], line)
		end
	end
	print(parser[1], sum)
end
