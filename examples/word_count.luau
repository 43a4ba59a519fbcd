-- Counts the lines, words and bytes of files or of standard input, and lists the commonest words.
--   word_count [FILE...]
--# no-oracle: the expected output is that of Lune 0.11.1
--# args: hello.luau
--# in-place: it reads that file
local fs = require("@lune/fs")
local process = require("@lune/process")
local stdio = require("@lune/stdio")

local SHOWN = 10

local lines, words, bytes = 0, 0, 0
local uses: { [string]: number } = {}

local function count(text: string)
	bytes += #text
	lines += select(2, text:gsub("\n", ""))
	for word in text:lower():gmatch("%S+") do
		words += 1
		local bare = word:match("^%p*(.-)%p*$")
		if bare ~= "" then
			uses[bare] = (uses[bare] or 0) + 1
		end
	end
end

if #process.args == 0 then
	repeat
		local line = stdio.readLine()
		count(line)
	until line == ""
end
for _, path in process.args do
	local ok, text = pcall(fs.readFile, path)
	if not ok then
		stdio.ewrite(`word_count: {text}\n`)
		process.exit(1)
	end
	count(text)
end

local ranked = {}
for word in uses do
	table.insert(ranked, word)
end
table.sort(ranked, function(a, b)
	return if uses[a] == uses[b] then a < b else uses[a] > uses[b]
end)

print(`{lines} lines, {words} words, {bytes} bytes`)
for rank = 1, math.min(SHOWN, #ranked) do
	print(string.format("%7d %s", uses[ranked[rank]], ranked[rank]))
end
