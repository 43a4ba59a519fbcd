-- The types of @lute/luau.

export type Bytecode = { bytecode: string }
export type Type = any
export type TypePack = any

return {} :: {
	compile: (source: string) -> Bytecode,
	load: (Bytecode, chunkName: string, environment: { [any]: any }?) -> (...any) -> ...any,
	resolveModule: (path: string, fromChunkName: string) -> string,
	-- These fail when they are called.
	parse: any,
	parseExpr: any,
	span: any,
	typeofModule: any,
}
