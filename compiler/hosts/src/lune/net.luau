-- The types of @lune/net.

export type HttpMethod = "DELETE" | "GET" | "HEAD" | "OPTIONS" | "PATCH" | "POST" | "PUT"
export type HttpHeaderMap = { [string]: string | { string } }
export type HttpQueryMap = HttpHeaderMap

export type FetchParamsOptions = { decompress: boolean? }
export type FetchParams = {
	url: string,
	method: HttpMethod?,
	query: HttpQueryMap?,
	headers: HttpHeaderMap?,
	body: (string | buffer)?,
	options: FetchParamsOptions?,
}
export type FetchResponse = { ok: boolean, statusCode: number, statusMessage: string, headers: HttpHeaderMap, body: string }

export type WebSocket = {
	closeCode: number?,
	close: (WebSocket, code: number?) -> (),
	next: (WebSocket) -> string?,
	send: (WebSocket, message: (string | buffer)?, isBinary: boolean?) -> (),
}

-- `ip` and `port` are always there, but programs make requests of their own without them to test their handlers.
export type ServeRequest = {
	method: HttpMethod,
	path: string,
	query: { [string]: string? },
	headers: { [string]: string },
	body: string,
	ip: string?,
	port: number?,
}
export type ServeResponse = { status: number?, headers: { [string]: string }?, body: (string | buffer)? }
type RequestHandler = (ServeRequest) -> string | buffer | ServeResponse
export type ServeConfig = { address: string?, handleRequest: RequestHandler?, handleWebSocket: ((WebSocket) -> ())? }
export type ServeHandle = { ip: string, port: number, stop: (ServeHandle?) -> () }

export type TcpConfig = { tls: boolean?, ttl: number? }
export type TcpStream = {
	localIp: string?,
	localPort: number?,
	remoteIp: string?,
	remotePort: number?,
	close: (TcpStream) -> (),
	read: (TcpStream, size: number?) -> string?,
	write: (TcpStream, string | buffer) -> (),
}

type Request = (string | FetchParams) -> FetchResponse
type Serve = (port: number, RequestHandler | ServeConfig) -> ServeHandle
type Socket = (url: string) -> WebSocket

return {} :: {
	http: { request: Request, serve: Serve },
	request: Request,
	serve: Serve,
	socket: Socket,
	tcp: { connect: (host: string, port: number, (boolean | TcpConfig)?) -> TcpStream },
	urlDecode: (string, isBinary: boolean?) -> string,
	urlEncode: (string, isBinary: boolean?) -> string,
	ws: { connect: Socket },
}
