--# no-oracle: the expected output is that of Lune 0.11.1, which needs a free port as its argument
local net = require("@lune/net")
local process = require("@lune/process")
local task = require("@lune/task")

local codes = {}
local server = net.serve(tonumber(process.args[1]) or 0, {
	address = "http://127.0.0.1",
	handleWebSocket = function(socket)
		socket:send("welcome")
		for message in socket.next, socket do
			if message == "leave" then
				socket:close(4001)
				break
			end
			socket:send(message, true)
		end
		table.insert(codes, socket.closeCode)
	end,
})
local url = `ws://127.0.0.1:{server.port}/any`

local function lastCode()
	repeat
		task.wait()
	until codes[1]
	return table.remove(codes)
end

local socket = net.socket(url)
print(type(socket), socket:next(), socket.closeCode)
socket:send("héllo")
socket:send(buffer.fromstring("\0\255"), true)
socket:send("")
print(socket:next(), socket:next() == "\0\255", socket:next() == "")
print((pcall(socket.send, socket, "\255")), (pcall(socket.close, socket, 999)))

local large = string.rep("0123456789", 1e5)
socket:send(large)
assert(socket:next() == large)
socket:close(3000)
print(socket.closeCode, lastCode(), (pcall(socket.send, socket, "x")), (pcall(socket.close, socket)))

socket = net.ws.connect(url)
socket:send("leave")
print(socket:next(), socket:next(), socket.closeCode, lastCode())

local refusal = net.request(`http://127.0.0.1:{server.port}`)
print(refusal.statusCode, refusal.headers.upgrade, refusal.body)

local function readUntil(stream, ending)
	local text = ""
	repeat
		local more = stream:read(1)
		text ..= more
	until more == "" or text:sub(-#ending) == ending
	return text
end

local stream = net.tcp.connect("127.0.0.1", server.port, { ttl = 32 })
print(typeof(stream), stream.localIp, stream.localPort > 0, stream.remoteIp, stream.remotePort == server.port)
stream:write("GET / HTTP/1.1\r\n")
stream:write(buffer.fromstring("Host: here\r\n\r\n"))
print(stream:read(8), stream:read(4), readUntil(stream, "\r\n\r\n"):find("upgrade: websocket") ~= nil, stream:read())
stream:close()
print(stream:read() == "", (pcall(stream.write, stream, "x")))

-- A client that goes without a goodbye.
stream = net.tcp.connect("localhost", server.port)
stream:write("GET / HTTP/1.1\r\nHost: here\r\nConnection: keep-alive, Upgrade\r\nUpgrade: websocket\r\n")
stream:write("Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n")
print(readUntil(stream, "welcome"):match("accept: (%S+)"))
stream:close()
print(lastCode())

server:stop()
task.wait()
print((pcall(net.socket, url)), (pcall(net.tcp.connect, "127.0.0.1", server.port)))
