print(require("@Lib"), require("@LIB/one"), require("@one"), require("@chain"), require("@lib/../two"))
print(require("./near/user"))
print(require("./scripted/user"))
print(pcall(require, "@self/two"))
print(pcall(require, "@ping"))
print(pcall(require, "@dangling"))
print(pcall(require, "@gone/x"))
print(pcall(require, "@bare/two"))
print(pcall(require, "@near"))
for _, folder in { "comma", "key", "name", "both", "throws", "shape" } do
	print(folder, require(`./faulty/{folder}/user`))
end
