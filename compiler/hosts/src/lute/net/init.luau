-- The types of @lute/net.

local client = require("@lute/net/client")
local server = require("@lute/net/server")

export type Metadata = client.Metadata
export type Response = client.Response
export type WebSocket = client.WebSocket
export type WebSocketOptions = client.WebSocketOptions

export type Configuration = server.Configuration
export type Handler = server.Handler
export type ReceivedRequest = server.ReceivedRequest
export type Server = server.Server
export type ServerResponse = server.ServerResponse
export type ServerWebSocket = server.ServerWebSocket
export type WebSocketHandlers = server.WebSocketHandlers

return { client = client, server = server }
