--# no-oracle: the expected output comes from reading Lute's source and tests
local client = require("@lute/net/client")
local servers = require("@lute/net/server")
local task = require("@lute/task")

local LARGE = 16 * 1024 * 1024
local logs = { client = {}, server = {} }
local function logger(side, event)
	return function(...)
		local words = { event }
		for _, value in { ... } do
			local is_long = type(value) == "buffer" or type(value) == "string" and #value > 99
			table.insert(words, if is_long or type(value) == "userdata" then typeof(value) else tostring(value))
		end
		table.insert(logs[side], table.concat(words, " "))
	end
end
local function show(side, count)
	for _ = 1, 6000 do
		if #logs[side] < count then
			task.wait(0.005)
		end
	end
	print(side, table.concat(logs[side], "; "))
	table.clear(logs[side])
end

local server = servers.serve({
	port = 0,
	handler = function(request, own)
		return if request.headers.key == "right" and own:upgrade(request) then nil else { status = 403 }
	end,
	websocket = {
		open = logger("server", "open"),
		drain = logger("server", "drain"),
		close = logger("server", "close"),
		message = function(socket, message)
			if message == "bye" then
				socket:close(4001, "done")
			end
			logger("server", "sent")(socket:send(if message == "much" then buffer.create(LARGE) else message))
		end,
	},
})
local function connect(key)
	return client.websocket(`ws://127.0.0.1:{server.port}`, {
		headers = { key = key },
		onopen = logger("client", "open"),
		onmessage = logger("client", "message"),
		onclose = logger("client", "close"),
		onerror = logger("client", "error"),
	})
end

print((select(2, pcall(connect, "wrong")):match("^[^:]*")))
local socket = connect("right")
print(typeof(socket))
socket:send("text")
socket:send(buffer.create(3))
show("client", 3)
show("server", 3)
socket:send("much")
show("client", 1)
show("server", 2)
socket:send("bye")
show("client", 1)
show("server", 2)
print(pcall(socket.send, socket, "late"))

connect("right"):close()
show("client", 2)
show("server", 2)
server.close()

-- Without a handler, every client is let in.
server = servers.serve({ port = 0, websocket = { open = logger("server", "open") } })
print(client.request(`127.0.0.1:{server.port}`).status)
connect("any")
show("server", 1)
server.close()

-- Lute drops the connection here, and its client reports an error.
show("client", 2)
