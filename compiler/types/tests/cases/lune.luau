-- no-oracle: luau-analyze does not know Lune's modules
--!strict

local datetime = require("@lune/datetime")
local fs = require("@lune/fs")
local net = require("@lune/net")
local process = require("@lune/process")
local regex = require("@lune/regex")
local serde = require("@lune/serde")
local stdio = require("@lune/stdio")
local task = require("@lune/task")

local result: process.ExecResult = process.exec("ls", { "-l" }, { cwd = "/", stdio = "forward" })
print(fs.metadata(process.args[1]).modifiedAt < datetime.now(), serde.decode("toml", result.stdout).key)
local arguments, options = table.freeze({ "-l" }), { cwd = "/", env = { HOME = "/" } }
process.exec("ls", arguments, options)
local noon = { year = 2000, month = 1, day = 1, hour = 12 }
print(os.time(noon))
local unlisted: process.SomeOtherName = 1

fs.readFile(1) -- error: Type 'number' could not be converted into 'string'
fs.read("a") -- error: Key 'read' not found
serde.encode("xml", {}) -- error: Type '"xml"' could not be converted
print(regex.new("a"):find("a").text) -- error: could be nil
local answer: string = stdio.prompt("confirm", "Sure?") -- error: Type 'boolean' could not be converted into 'string'
net.serve(0, function(request: net.ServeRequest): net.ServeResponse
	return { status = 200, body = net.request({ url = request.path, method = "PUT" }).body }
end):stop()
net.request({ method = "GET" }) -- error: missing field 'url'
print(net.socket("ws://localhost"):next():upper()) -- error: could be nil
task.wait("1") -- error: could not be converted into 'number?'
