-- Each module gives its own chunk name.
print(require("./plain"), require("./old"), require("./folder"), require("./old_folder"))
print(require "./folder/child", require(`./folder/../plain`), require([[.\folder\\child]]), require("././/folder/./child/"))
print(require("./bare/nested.name"), require("./with space/é"))
for _, name in require("./package") do
	print(name)
end
