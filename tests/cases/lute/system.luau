--# no-oracle: the expected output comes from reading Lute's source and tests
--# no-windows: it runs `uname`
local io = require("@lute/io")
local process = require("@lute/process")
local system = require("@lute/system")

local function uname(option)
	return (process.run({ "uname", option }).stdout:gsub("\n", ""))
end
print(system.os == uname("-s"), system.hostName() == uname("-n"), #system.arch > 0)
print(0 < system.freeMemory(), system.freeMemory() <= system.totalMemory(), system.totalMemory() < 2 ^ 30)
print(system.uptime() > 0, 1 <= system.threadCount(), system.threadCount() <= #system.cpus())
local first = system.cpus()[1]
print(type(first.model), type(first.speed), first.times.user + first.times.sys + first.times.idle > 0)
print(type(first.times.irq), type(first.times.nice))
process.env.TMPDIR = "/var/scratch/"
print(system.tmpdir())

io.write("no", " line ", 1)
io.write()
print(pcall(io.write, "unwritten", {}))
print(pcall(io.read))
