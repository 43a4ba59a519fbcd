--# no-oracle: the expected output comes from reading Lute's source and tests
local net = require("@lute/net")
local task = require("@lute/task")

local server
server = net.server.serve({
	port = 0,
	handler = function(request, own)
		if request.path == "/echo" then
			task.wait()
			local query, headers = request.query, request.headers
			local body = `{request.method} {query.a} {query.b} {query.c} {headers["x-given"]} {request.body}`
			return { status = 201, body = body, headers = { ["X-Own"] = tostring(own == server) } }
		elseif request.path == "/moved" then
			return { status = 302, headers = { Location = "/page" } }
		elseif request.path == "/page" then
			return `<p>\0{own:upgrade(request)}`
		elseif request.path == "/fails" then
			task.wait()
			error("on purpose", 0)
		end
		return nil
	end,
})
local address = `{server.hostname}:{server.port}`
local function show(path, options)
	local response = net.client.request(`http://{address}{path}`, options)
	print(response.ok, response.status, (response.body:gsub("%z", "0")))
	return response.headers
end

print(server.hostname, server.port > 0)
print(show("/echo?a=1+%32&a=3&b=&c", { method = "PUT", body = "sent", headers = { ["X-Given"] = 4 } })["X-Own"])
print(show("/moved")["Content-Type"], show("/page", { method = "HEAD" })["content-type"])
show("/fails")
show("/other")
print(net.client.request(`{address}/page`).ok)

local url = `http://{address}/`
print(pcall(net.client.request, url, { body = "text" }))
print(pcall(net.client.request, url, { headers = { ["a b"] = "" } }))
print(pcall(net.client.request, url, { headers = { a = "\n" } }))
print((select(2, pcall(net.server.serve, { port = server.port, handler = print })):gsub("%d+", "N")))
print(pcall(net.server.serve, {}))
print(pcall(net.server.serve))
print(pcall(net.server.serve, { port = 0, handler = print, tls = {} }))
print(server.close(), server.close())
print((select(2, pcall(net.client.request, url)):match("^[^:]*")))
