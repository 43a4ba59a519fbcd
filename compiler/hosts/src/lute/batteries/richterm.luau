-- The one colour that Lute's `@std/test` uses. `lute setup` does not install the module that it asks for.

return {
	green = function(text: string): string
		return `\27[32m{text}\27[39m`
	end,
}
