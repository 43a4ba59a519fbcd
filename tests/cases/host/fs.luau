--# no-oracle: the expected output is that of Lune 0.11.1
--# no-windows: it runs the commands of Unix
local fs = require("@lune/fs")
local process = require("@lune/process")

local root = process.exec("mktemp", { "-d" }).stdout:gsub("\n", "")
local function names(folder)
	local list = fs.readDir(root .. folder)
	table.sort(list)
	return table.concat(list, " ")
end

fs.writeDir(root .. "/a/b")
fs.writeFile(root .. "/a/b/text", "one\r\n\0\255")
fs.writeFile(root .. "/a/buffer", buffer.fromstring("two"))
print(fs.readFile(root .. "/a/b/text") == "one\r\n\0\255", fs.readFile(root .. "/a/buffer"), names("/a"))
print(fs.isDir(root), fs.isFile(root), fs.isFile(root .. "/a/buffer"), fs.isDir(root .. "/none"))

local details = fs.metadata(root .. "/a/buffer")
print(details.kind, details.exists, details.size, details.permissions, table.isfrozen(details))
print(typeof(details.accessedAt), math.abs(details.modifiedAt.unixTimestamp - os.time()) < 100)
process.exec("chmod", { "a-w", root .. "/a/b/text" })
print(fs.metadata(root .. "/a/b/text").permissions.readOnly, (details.createdAt or details.modifiedAt) <= details.modifiedAt)
process.exec("chmod", { "u+w", root .. "/a/b/text" })
print(fs.metadata(root).kind, fs.metadata(root).size, fs.metadata(root .. "/none"))

fs.copy(root .. "/a", root .. "/c")
fs.copy(root .. "/a/buffer", root .. "/c/extra")
print(names("/c"), names("/c/b"), (pcall(fs.copy, root .. "/a", root .. "/c")))
fs.copy(root .. "/a", root .. "/c", { overwrite = true })
print(names("/c"), (pcall(fs.move, root .. "/a/buffer", root .. "/c/b/text")))
fs.move(root .. "/a/buffer", root .. "/c/b/text", true)
fs.move(root .. "/c", root .. "/d")
print(names(""), names("/a"), fs.readFile(root .. "/d/b/text"))

fs.removeFile(root .. "/d/buffer")
print(names("/d"), (pcall(fs.removeFile, root .. "/d")), (pcall(fs.readFile, root)), (pcall(fs.readDir, root .. "/none")))
fs.removeDir(root)
print(fs.isDir(root), (pcall(fs.removeDir, root)))
