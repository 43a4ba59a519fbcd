--# no-oracle: the expected output comes from reading Lute's source and tests
--# no-windows: it runs `sh`
--# args: one --two
--# exit: 3
local process = require("@lute/process")

print(select("#", ...), select(2, ...))
print(#process.args, process.args[1] == ..., process.args[3], table.isfrozen(process.args))
print(process.run({ "pwd", "-P" }).stdout == process.cwd() .. "\n", process.execPath():sub(1, 1))
print(process.run({ "sh", "-c", "echo $PPID" }).stdout == `{process.pid()}\n`)

local function show(result)
	print(result.ok, result.exitcode, result.signal, result.stdout, result.stderr)
end
show(process.run({ "sh", "-c", "cat; printf out; printf err >&2; exit 2" }))
show(process.run({ "sh", "-c", "kill -TERM $$" }))
show(process.run({ "printf", "%s,", "$A", 5, ignored = true }, { env = { A = "set" } }))
show(process.system("printf $A; printf $PWD", { env = { A = "set" }, cwd = "/", system = "sh" }))
show(process.system("echo shown", { stdio = "inherit" }))
show(process.system("echo dropped", { stdio = "none" }))

process.env.HOME, process.env.OWN, process.env.GONE = "/home/elsewhere", "value", "soon"
process.env.GONE = nil
print(process.homedir(), process.env.OWN, process.env.GONE, process.run({ "sh", "-c", "printf $OWN$GONE" }).stdout)
for name, value in process.env do
	if name == "OWN" or name == "GONE" or name == "HOME" and value ~= "/home/elsewhere" then
		print(name, value)
	end
end

print(pcall(process.run, { "no-such-program" }))
print(pcall(process.run, "echo"))
print(pcall(process.run, {}))
print(pcall(process.run, { "" }))
print(pcall(process.run, { "echo" }, { stdio = "other" }))
print(pcall(process.run, { "echo" }, { cwd = {} }))
print(pcall(process.system, ""))
print(pcall(process.system, "echo", { env = 1 }))
print(pcall(process.system, "echo", 1))
process.exit(3)
print("not reached")
