-- The types of @lune/regex.

export type RegexMatch = { start: number, finish: number, len: number, text: string }

export type RegexCaptures = {
	format: (RegexCaptures, template: string) -> string,
	get: (RegexCaptures, index: number) -> RegexMatch?,
	group: (RegexCaptures, name: string) -> RegexMatch?,
}

export type Regex = {
	captures: (Regex, string) -> RegexCaptures?,
	find: (Regex, string) -> RegexMatch?,
	isMatch: (Regex, string) -> boolean,
	replace: (Regex, string, template: string) -> string,
	replaceAll: (Regex, string, template: string) -> string,
	split: (Regex, string) -> { string },
}

return {} :: { new: (pattern: string) -> Regex }
