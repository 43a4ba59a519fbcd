local list = require("./list")
local calls, position = 0, #list
runs = (runs or 0) + 1

table.insert(list, function()
	calls += 1
	return calls, position, runs
end)
table.insert(list, function()
	return "nothing captured"
end)
return nil
