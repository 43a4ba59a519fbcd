local even, odd = require("./even"), require("./odd")
print(even.test(10), odd.test(10), even.test(7), odd.test(7))
print(odd.even == even, table.isfrozen(even), getmetatable(even))
for _, line in odd.seen do
	print(line)
end

local types = require("./types")
print(next(types), table.isfrozen(types), require("./uses_types") == types)

-- Without exports a cycle goes on until the stack ends.
local succeeded, message = pcall(require, "./endless")
print(succeeded, message:sub(1, 70))
