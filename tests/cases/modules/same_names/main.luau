-- The optimiser must not take one module for another of the same name.
local a, b = require("./a/shape"), require("./b/shape")
local total, text = 0, ""
for index = 1, 200 do
	total += a.area(index)
	text = b.area(index)
end
print(total, text)

require = function()
	return b
end
print(require("./a/shape").area(1))
