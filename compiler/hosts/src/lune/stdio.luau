-- The types of @lune/stdio.

export type Color = "reset" | "black" | "red" | "green" | "yellow" | "blue" | "purple" | "magenta" | "cyan" | "white"
export type Style = "reset" | "bold" | "dim"

return {} :: {
	color: (Color) -> string,
	ewrite: (string) -> (),
	format: (...any) -> string,
	prompt: ((kind: "text"?, message: string?, default: string?) -> string)
		& ((kind: "confirm", message: string?, default: boolean?) -> boolean)
		& ((kind: "select", message: string?, options: { string }) -> number?)
		& ((kind: "multiselect", message: string?, options: { string }) -> { number }?),
	readLine: () -> string,
	readToEnd: () -> string,
	style: (Style) -> string,
	write: (string) -> (),
}
