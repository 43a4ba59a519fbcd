-- A small JSON handler, for measuring a server under load. Its argument is the port.
local net, serde, process = require("@lune/net"), require("@lune/serde"), require("@lune/process")
net.serve(tonumber(process.args[1]), function(request)
	local body = serde.encode("json", { path = request.path, name = request.query.name, items = { 1, 2, 3 } })
	return { status = 200, headers = { ["Content-Type"] = "application/json" }, body = body }
end)
print("ready")
