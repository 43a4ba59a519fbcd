-- Each turn of a loop has its own variables, however the turn ends.
local made = {}
local function flush()
	local results = {}
	for _ = 1, 2 do
		for _, closure in made do
			table.insert(results, tostring(closure()))
		end
	end
	print(table.concat(results, " "))
	made = {}
end

for i = 1, 3 do
	table.insert(made, function() return i end)
end
flush()
for i = 1, 3 do
	table.insert(made, function() i += 10; return i end)
end
flush()
for key, value in { "a", "b" } do
	table.insert(made, function() value ..= key; return value end)
end
flush()
for key, value in ipairs({ "a", "b" }) do
	table.insert(made, function() return key .. value end)
	key, value = key * 100, value:upper()
end
flush()

local outer = 0
while outer < 3 do
	outer += 1
	local inner = outer
	table.insert(made, function() inner += outer; return inner end)
end
flush()

for i = 1, 10 do
	local state = i
	table.insert(made, function() return state end)
	if i == 2 then
		continue
	elseif i == 4 then
		state = "broke"
		break
	end
	state = -i
end
flush()

local turns = 0
repeat
	turns += 1
	local seen = turns
	table.insert(made, function() return seen end)
	if turns == 1 then
		continue
	end
	seen *= 2
until (function() seen += 1; return seen > 6 end)()
flush()

for row = 1, 2 do
	local total = 0
	for column = 1, 2 do
		table.insert(made, function() total += row * column; return total end)
	end
end
flush()

for i = 1, 3 do
	local unset
	table.insert(made, function() return unset end)
	if i == 2 then
		unset = i
	end
end
flush()

for i = 1, 2 do
	local function recurse(n) return if n == 0 then i else recurse(n - 1) end
	table.insert(made, function() return recurse(2) end)
end
flush()
