--# no-oracle: the expected output is that of Lune 0.11.1
local stdio = require("@lune/stdio")

for _, name in { "reset", "black", "red", "green", "yellow", "blue", "purple", "magenta", "cyan", " White " } do
	stdio.write(stdio.color(name):sub(2))
end
for _, name in { "reset", "bold", "dim" } do
	stdio.write(stdio.style(name):sub(2))
end
stdio.write(12)
stdio.ewrite("to standard error\n")
print((pcall(stdio.color, "pink")), (pcall(stdio.style, "red")), (pcall(stdio.write, {})), (pcall(stdio.prompt, "menu")))
print(stdio.format("a", 1, { key = { "b" } }), stdio.format() == "")
print(stdio.readLine() == "", stdio.readToEnd() == "")
