-- Random statements with a line for each token: the line of their error, and the order of their effects.
-- Compiled code is lowered by the same rules as these loaded texts. The argument is the number of trials.
local seed = 7
local function pick(choices)
	seed = seed * 48271 % 2147483647
	return choices[seed % #choices + 1]
end

local forms = {
	A = { "n", "t", "x", "k", "s", "cell", "up", "g", "1", "2", "'z'", "nil", "true", "t . v", "t . w", "..." },
	L = { "x", "n", "cell", "up", "h", "t . v", "n . v", "t [ E ]", "P . w" },
	P = { "t", "n", "up", "g", "math", "( E )", "f ( E )", "t . w" },
	O = { "+", "-", "*", "/", "%", "^", "..", "==", "~=", "<", ">=", "and", "or", "and", "or" },
	E = {
		"A", "A", "A", "A O A", "E O E", "E O E", "- E", "not E", "# E", "( E )", "P . v", "P [ E ]", "f ( E )", "P ( E , E )",
		"P : m ( E )", "bump ( )", "{ E , [ E ] = E , v = E }", "( if E then - E else E )", "( E :: any )",
	},
	S = {
		"return E", "return E , E", "local a , b = E , E", "L = E", "L , L = E , E", "L , L = f ( E )", "L += E", "L ..= E",
		"if E then f ( 1 ) elseif E then f ( 2 ) end", "while E do break end", "repeat x = nil until E or true",
		"for i = E , E do break end", "for i in E do break end", "f ( E , E )",
	},
}
local function expand(symbol, depth, tokens)
	local choices = forms[if symbol == "E" and depth > 3 then "A" else symbol]
	if not choices then
		return table.insert(tokens, symbol)
	end
	for part in pick(choices):gmatch("%S+") do
		expand(part, depth + 1, tokens)
	end
end

local prelude = [[local up, f = ... return function(n, t, x, ...) local k = 3 local s, cell = "s", 4
local function bump() cell, up = (tonumber(cell) or 0) + 10, 6 return 5 end ]]
for trial = 1, tonumber(... or 300) do
	local tokens, effects = {}, {}
	expand("S", 0, tokens)
	local function note(...)
		table.insert(effects, type(...) .. (tonumber((...)) or ""))
		return ...
	end
	-- A call's parenthesis cannot start a line.
	local text = table.concat(tokens, "\n"):gsub("\n%(", " (")
	local chunk = assert(loadstring(`{prelude}do {text} end f(x) f(cell) f(up) end`, "=text"))
	local _, outcome = pcall(chunk(8, note), nil, { v = 1, m = note }, 2, 9)
	print(trial, table.concat(effects, " "), if type(outcome) == "string" then outcome:match("^text:%d+") else type(outcome))
	if select(2, ...) then
		print(table.concat(tokens, " "), outcome)
	end
end
