-- The types of @lune/luau.

export type CompileOptions = { optimizationLevel: number?, coverageLevel: number?, debugLevel: number? }

export type LoadOptions = {
	debugName: string?,
	environment: { [string]: any }?,
	injectGlobals: boolean?,
	codegenEnabled: boolean?,
}

return {} :: {
	compile: (source: string, options: CompileOptions?) -> string,
	load: (source: string, options: (LoadOptions | string)?) -> (...any) -> ...any,
}
