-- A list of notes, served as JSON.
--
--   luauc run json_service.luau 8080
--   curl -d '{"text": "Buy tea"}' localhost:8080/notes
--   curl localhost:8080/notes/1
--
-- With --demo in place of the port, it sends itself a few requests and stops.
--# no-oracle: it needs Lune's API
--# args: --demo
local net = require("@lune/net")
local process = require("@lune/process")
local serde = require("@lune/serde")

type Note = { id: number, text: string }

local notes: { Note } = {}

local function reply(status: number, value: any): net.ServeResponse
	return { status = status, headers = { ["Content-Type"] = "application/json" }, body = serde.encode("json", value) }
end

local function add(body: string): net.ServeResponse
	local isJson, fields = pcall(serde.decode, "json", body)
	if not isJson or type(fields) ~= "table" or type(fields.text) ~= "string" then
		return reply(400, { error = "the body must be an object with a text" })
	end
	local note = { id = #notes + 1, text = fields.text }
	table.insert(notes, note)
	return reply(201, note)
end

local function route(request: net.ServeRequest): net.ServeResponse
	if request.path == "/notes" then
		return if request.method == "POST" then add(request.body) else reply(200, { count = #notes })
	end
	local note = notes[tonumber(request.path:match("^/notes/(%d+)$")) or 0]
	return if note then reply(200, note) else reply(404, { error = "no such note" })
end

local isDemo = process.args[1] == "--demo"
local server = net.serve(if isDemo then 0 else tonumber(process.args[1]) or 8080, route)
local base = `http://{server.ip}:{server.port}`

if isDemo then
	local function send(method: net.HttpMethod, path: string, body: string?)
		local response = net.request({ method = method, url = base .. path, body = body })
		print(method, path, response.statusCode, response.body)
	end
	send("POST", "/notes", '{"text": "Buy tea"}')
	send("POST", "/notes", "tea")
	send("GET", "/notes")
	send("GET", "/notes/1")
	send("GET", "/notes/2")
	server:stop()
else
	print(`Listening on {base}`)
end
