--# no-oracle: the expected output is that of Lune 0.11.1, which needs a free port as its argument
local net = require("@lune/net")
local process = require("@lune/process")
local serde = require("@lune/serde")
local task = require("@lune/task")

local function show(map)
	local parts = {}
	for name, value in map do
		if name ~= "date" and name ~= "host" then
			table.insert(parts, `{name}={if type(value) == "table" then table.concat(value, "|") else value}`)
		end
	end
	table.sort(parts)
	return table.concat(parts, " ")
end

local parked
local routes = {}
function routes.echo(request)
	return `{request.method} {request.path} [{show(request.query)}] [{show(request.headers)}] {request.body}`
end
function routes.brief(request)
	return `{request.method} {request.body} {request.headers["x-kept"]}`
end
function routes.kinds(request)
	local isFrozen = table.isfrozen(request.headers) and table.isfrozen(request.query)
	return `{typeof(request)} {request.ip} {request.port > 0} {isFrozen}`
end
function routes.table()
	return { status = 418, headers = { ["X-Tea"] = "green", Count = 2 }, body = "a\0b" }
end
function routes.inherited()
	return setmetatable({}, { __index = { status = 201, body = "made" } })
end
function routes.empty()
	return {}
end
function routes.nothing() end
function routes.slow()
	task.wait(0.01)
	return "late"
end
function routes.park()
	parked = coroutine.running()
	return coroutine.yield()
end
function routes.hop(request)
	local left = tonumber(request.query.left)
	local location = if left > 1 then `{request.query.base}/hop?left={left - 1}&base={request.query.base}` else "/brief"
	return { status = tonumber(request.query.status) or 302, headers = { Location = location }, body = "moved" }
end
function routes.packed(request)
	local body = serde.compress(request.query.format, string.rep("abc", 100))
	return { headers = { ["Content-Encoding"] = request.query.name }, body = body }
end
function routes.size(request)
	return string.rep("x", #request.body)
end

local server = net.http.serve(tonumber(process.args[1]) or 0, function(request)
	return routes[request.path:match("%a+")](request)
end)
local base = `http://127.0.0.1:{server.port}`
print(typeof(server), server.ip)

local function try(path, options)
	options = options or {}
	options.url = base .. path
	local response = net.request(options)
	print(response.ok, response.statusCode, response.statusMessage, `[{show(response.headers)}]`)
	print(`  {response.body:gsub("%z", "0"):gsub("%+%d+", "+LUAU")}`)
end

print(typeof(net.request(base .. "/empty")), net.http.request(`http://localhost:{server.port}/slow`).body)
for _, path in { "/kinds", "/table", "/inherited", "/empty", "/nothing" } do
	try(path)
end
try("/echo/a%20b?x=1&x=2&x=3&y=a+b%21&z", { query = { ["k &"] = "é=" }, headers = { Accept = "text/html" } })
try("/echo", { method = " post ", body = "text", headers = { ["User-Agent"] = "test" } })
try("/echo", { method = "DELETE" })
try("/echo", { method = "PUT", body = serde.compress("gzip", "packed"), headers = { ["Content-Encoding"] = "gzip" } })
try("/table", { method = "HEAD" })

for _, status in { 301, 302, 303, 307, 308 } do
	local url = `{base}/hop?left=1&status={status}`
	local body = if status > 303 then "data" else nil
	print(status, net.request({ url = url, method = "POST", body = body, headers = { ["X-Kept"] = "yes" } }).body)
end
print(net.request(`{base}/hop?left=10&base={base}`).body, (pcall(net.request, `{base}/hop?left=11&base={base}`)))

for _, pair in { { "gzip", "gzip" }, { "zlib", "deflate" }, { "brotli", "BR" }, { "zstd", "zstd" }, { "lz4", "lz4" } } do
	local url = `{base}/packed?format={pair[1]}&name={pair[2]}`
	local plain, raw = net.request(url), net.request({ url = url, options = { decompress = false } })
	print(pair[1], plain.body == string.rep("abc", 100), plain.headers["content-encoding"], plain.headers["content-length"] ~= nil)
	print(serde.decompress(pair[1], raw.body) == string.rep("abc", 100), raw.headers["content-encoding"])
end
print((pcall(net.request, base .. "/packed?format=zlib&name=gzip")))
print(#net.request({ url = base .. "/size", method = "POST", body = string.rep("y", 3e6) }).body)

-- A handler that waits holds up no other, and anything may resume it.
for _, resume in { task.spawn, coroutine.resume } do
	local answer
	parked = nil
	task.spawn(function()
		answer = net.request(base .. "/park").body
	end)
	repeat
		task.wait()
	until parked
	print(net.request(base .. "/slow").body, answer)
	resume(parked, "resumed")
	repeat
		task.wait()
	until answer
	print(answer)
end

for _, wrong in
	{
		{ url = base, headers = { Name = "a\r\nInjected: b" } },
		{ url = base, headers = { ["Name\nInjected"] = "b" } },
		{ url = base, method = "GET /" },
		{ url = base, body = {} },
		{ url = "ftp://127.0.0.1/" },
		{ url = "nowhere" },
		{},
		true,
	}
do
	assert(not pcall(net.request, wrong))
end
for _, wrong in { {}, { handleRequest = 1 }, { handleRequest = print, address = "localhost" }, "text" } do
	assert(not pcall(net.serve, 0, wrong))
end
print("taken", (pcall(net.serve, server.port, print)), (pcall(net.serve, 65536, print)))

server:stop()
task.wait()
print((pcall(net.request, base)), (pcall(server.stop, server)))

print(net.urlEncode("a b/é~_-.+&"), net.urlEncode("\255", true), (pcall(net.urlEncode, "\255")))
print(net.urlDecode("a%20b+%C3%a9%2%zz"), net.urlDecode("%FF", true) == "\255", (pcall(net.urlDecode, "%FF")))
