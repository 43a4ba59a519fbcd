--# no-oracle: it checks what docs/network.md promises where Lune 0.11.1 does otherwise
local net = require("@lune/net")
local task = require("@lune/task")

local function fails(part, ...)
	local ok, message = pcall(...)
	assert(not ok and message:find(part, 1, true), message)
end

local function readAll(stream)
	local text = ""
	repeat
		local more = stream:read()
		text ..= more
	until more == ""
	return text
end

local function waitFor(condition)
	while not condition() do
		task.wait()
	end
end

local parked, closedSockets = nil, 0
local routes = {}
function routes.go(request)
	return { status = tonumber(request.query.status) or 307, headers = { Location = request.query.to } }
end
function routes.seen(request)
	local names = {}
	for name in request.headers do
		table.insert(names, name)
	end
	table.sort(names)
	return `{request.path} {request.query.q} {table.concat(names, " ")} {request.body}`
end
function routes.host(request)
	return request.headers.host
end
function routes.cookies(request)
	return { headers = { ["Set-Cookie"] = { "a=1", "b=2" }, Odd = "é" }, body = table.concat(request.query.n or {}) }
end
function routes.framed()
	return { headers = { ["Content-Length"] = "2", ["Transfer-Encoding"] = "gzip" }, body = buffer.fromstring("whole") }
end
function routes.split()
	return { headers = { Name = "a\r\nInjected: b" } }
end
function routes.number()
	return 5
end
function routes.park()
	parked = coroutine.running()
	return coroutine.yield()
end

local config = {
	handleRequest = function(request)
		return routes[request.path:match("(%a+)$")](request)
	end,
	handleWebSocket = function(socket)
		socket:next()
		closedSockets += 1
	end,
}
local server, other = net.serve(0, config), net.serve(0, config)
local base, elsewhere = `http://127.0.0.1:{server.port}`, `http://127.0.0.1:{other.port}`

local function follow(to, status)
	local headers = { Authorization = "a", Cookie = "b", ["X-Api-Key"] = "c", ["X-Trace"] = "d", ["Content-Type"] = "e" }
	local query = { to = to, status = status }
	print(net.request({ url = base .. "/a/go", method = "POST", body = "data", query = query, headers = headers }).body)
end
follow("seen?q=relative")
follow(base .. "/seen", 303)
follow(elsewhere .. "/seen")
follow(`{elsewhere}/go?to={base}/seen`)
assert(net.request({ url = base .. "/host", headers = { Host = "other" } }).body == `127.0.0.1:{server.port}`)

local cookies = net.request({ url = base .. "/cookies", query = { n = { 1, 2 } } })
print(cookies.body, cookies.headers["set-cookie"], cookies.headers.odd, net.request(base .. "/framed").body)
print(net.request(base .. "/split").statusCode, net.request(base .. "/number").body)

-- Requests may be sent together, by a client that has ended its side, and each write stays whole.
local stream = net.tcp.connect("127.0.0.1", server.port)
for _, letter in { "a", "b" } do
	task.spawn(stream.write, stream, "PUT /framed HTTP/1.1\r\nContent-Length: 8000000\r\n\r\n" .. string.rep(letter, 8e6))
end
stream:write("GET /cookies HTTP/1.1\r\n\r\n")
stream:close()
local replies = readAll(stream)
print(select(2, replies:gsub("HTTP/1.1 200", "")), replies:find("set-cookie: a=1\r\nset-cookie: b=2", 1, true) ~= nil)

local function startParked()
	local outcome = {}
	parked = nil
	task.spawn(function()
		outcome.response = net.request(base .. "/park")
	end)
	waitFor(function()
		return parked
	end)
	return function()
		waitFor(function()
			return outcome.response
		end)
		return outcome.response
	end
end
local finish = startParked()
task.cancel(parked)
print("cancelled handler", finish().statusCode)

-- A socket closes with the task that held it, and not while something else does.
local url, kept = `ws://127.0.0.1:{server.port}`, nil
for _, isKept in { true, false } do
	local isConnected = false
	local reader = task.spawn(function()
		local socket = net.socket(url)
		isConnected, kept = true, if isKept then socket else kept
		socket:next()
	end)
	waitFor(function()
		return isConnected
	end)
	task.cancel(reader)
end
waitFor(function()
	return closedSockets > 0
end)
kept:send("still open")
waitFor(function()
	return closedSockets == 2
end)

-- Where a task cannot yield it blocks, and the server's connections go on.
print(tostring(setmetatable({}, {
	__tostring = function()
		local blocked = net.tcp.connect("localhost", server.port)
		blocked:write("nonsense\r\n\r\n")
		return blocked:read(12)
	end,
})))

-- One task sends more than the system buffers while another receives.
local echo = net.serve(0, {
	handleWebSocket = function(socket)
		for message in socket.next, socket do
			socket:send(message)
		end
	end,
})
local socket, large = net.socket(`ws://127.0.0.1:{echo.port}`), string.rep("0123456789", 1e5)
task.spawn(function()
	for index = 1, 6 do
		socket:send(large .. index)
	end
end)
for index = 1, 6 do
	assert(socket:next() == large .. index)
end
socket:close()
assert(socket:next() == nil)
echo:stop()

other.stop()
fails(`cannot request '{elsewhere}/x': `, net.request, `http://user:secret@127.0.0.1:{other.port}/x?token=secret`)
fails(`redirected to '{elsewhere}/'`, net.request, `{base}/go?to={elsewhere}`)
fails(`cannot connect to '127.0.0.1:{other.port}'`, net.tcp.connect, "127.0.0.1", other.port)
fails(`cannot listen on '127.0.0.1:{server.port}'`, net.serve, server.port, print)
fails("invalid header 'a\\nb'", net.request, { url = base, headers = { ["a\nb"] = "" } })
fails("line break", net.request, { url = base, headers = { a = "\n" } })

-- A server that is stopped answers what it has begun, and closes the connections that are idle.
local idle = net.tcp.connect("127.0.0.1", server.port)
finish = startParked()
server:stop()
print(readAll(idle) == "")
task.spawn(parked, "last")
print(finish().body)
