--# no-oracle: the expected output is that of Lune 0.11.1
--# no-windows: it runs the commands of Unix
--# args: one --two
--# exit: 3
local process = require("@lune/process")
local task = require("@lune/task")

print(process.args, table.isfrozen(process.args), process.os, process.endianness, type(process.arch))
print(process.cwd == process.exec("pwd", { "-P" }).stdout:gsub("\n", "/"), type(process.env.PATH))
process.env.OWN = "value"
print(process.env.OWN, process.exec("sh", { "-c", "echo out; echo err >&2; exit 2" }))
print(process.exec("echo", { "$A", "*;", "a  b" }, { env = { A = "set" } }).stdout)
print(process.exec("echo", { "$A", "|", "tr e o" }, { env = { A = "set" }, shell = true }).stdout)
print(process.exec("pwd", nil, { cwd = "/", shell = "sh" }).stdout, process.exec("cat").stdout)
print(process.exec("cat", nil, { stdio = { stdin = "fed\255" } }).stdout == "fed\255")
for _, kind in { "default", "inherit", "forward", "none" } do
	print(kind, (process.exec("echo", { "from the child" }, { stdio = kind }).stdout))
end
-- Under an emulator, a program that cannot start gives the code 127 instead of an error.
local started, result = pcall(process.exec, "/no/such/program")
print(started and result.code ~= 127, (pcall(process.exec, "pwd", nil, { cwd = "/no/such/folder" })))

local child = process.create("sh", { "-c", "cat; echo done >&2; exit 4" })
print(typeof(child), typeof(child.stdin), typeof(child.stdout), child)
task.defer(function()
	print("another task runs meanwhile")
	child.stdin:write("abcdef")
end)
print(child.stdout:read(2), child.stdout:read())
child.stdin:write(buffer.fromstring("rest"))
child.stdin:close()
print(child.stdout:readToEnd(), child.stdout:read(), child.stderr:readToEnd(), child:status())

child = process.create("echo", { "$A", "*" }, { env = { A = "set" } })
print(child.stdout:readToEnd())
child = process.create("echo", { "$A", "$PWD" }, { env = { A = "set" }, cwd = "/", shell = true })
print(child.stdout:readToEnd(), child:status().ok)
local mixed = process.exec("sh", { "-c", "echo out; echo err >&2" }, { stdio = { stdout = "none", stderr = "inherit" } })
print(mixed.stdout == "", mixed.stderr, process.exec("yes | head -1", nil, { shell = true }).stderr == "")

child = process.create("cat")
child:kill()
print(child:status())

task.delay(100, print, "never")
task.spawn(pcall, process.exit, 3)
