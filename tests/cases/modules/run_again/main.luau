-- A module that returns nil runs at each require, every time with locals, globals and closures of its own.
require("./register")
require("./register")
local list = require("./list")
for _, count in list do
	print(count())
end
print(list[2] == list[4])
