-- The types of @lute/net/client.

type Headers = { [string]: string }

export type Metadata = { body: string?, headers: Headers?, method: string? }
export type Response = { body: string, headers: Headers, ok: boolean, status: number }
export type WebSocket = { close: (WebSocket) -> (), send: (WebSocket, string | buffer) -> () }

export type WebSocketOptions = {
	headers: Headers?,
	onclose: ((code: number, reason: string) -> ())?,
	onerror: ((cause: string) -> ())?,
	onmessage: ((string | buffer) -> ())?,
	onopen: (() -> ())?,
}

return {} :: {
	request: (url: string, Metadata?) -> Response,
	websocket: (url: string, WebSocketOptions?) -> WebSocket,
}
