-- The types of @lute/net/server.

type Texts = { [string]: string }

export type ReceivedRequest = { body: string, headers: Texts, method: string, path: string, query: Texts }
export type ServerResponse = string | { body: string?, headers: Texts?, status: number? }
export type Handler = (ReceivedRequest, Server) -> ServerResponse?

export type Server = {
	hostname: string,
	port: number,
	close: () -> boolean,
	upgrade: (Server, ReceivedRequest) -> boolean,
}

export type ServerWebSocket = {
	close: (ServerWebSocket, code: number?, reason: string?) -> (),
	send: (ServerWebSocket, string | buffer) -> number,
}

export type WebSocketHandlers = {
	close: ((ServerWebSocket, code: number, reason: string) -> ())?,
	drain: ((ServerWebSocket) -> ())?,
	message: ((ServerWebSocket, string | buffer) -> ())?,
	open: ((ServerWebSocket) -> ())?,
}

export type Configuration = {
	handler: Handler?,
	hostname: string?,
	port: number?,
	reuseport: boolean?,
	tls: { cafilename: string?, certfilename: string, keyfilename: string, passphrase: string? }?,
	websocket: WebSocketHandlers?,
}

return {} :: {
	serve: (Handler | Configuration) -> Server,
}
