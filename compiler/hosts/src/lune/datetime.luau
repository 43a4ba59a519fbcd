-- The types of @lune/datetime.

export type DateTimeValueArguments = {
	year: number,
	month: number,
	day: number,
	hour: number,
	minute: number,
	second: number,
	millisecond: number?,
}

export type DateTimeValues = DateTimeValueArguments & { millisecond: number }

type Members = {
	unixTimestamp: number,
	unixTimestampMillis: number,
	formatLocalTime: (DateTime, format: string?, locale: string?) -> string,
	formatUniversalTime: (DateTime, format: string?, locale: string?) -> string,
	toIsoDate: (DateTime) -> string,
	toLocalTime: (DateTime) -> DateTimeValues,
	toRfc2822: (DateTime) -> string,
	toRfc3339: (DateTime) -> string,
	toUniversalTime: (DateTime) -> DateTimeValues,
}

type Comparison = (DateTime, DateTime) -> boolean

export type DateTime = setmetatable<Members, { __eq: Comparison, __le: Comparison, __lt: Comparison }>

return {} :: {
	fromIsoDate: (string) -> DateTime,
	fromLocalTime: (DateTimeValueArguments) -> DateTime,
	fromRfc2822: (string) -> DateTime,
	fromRfc3339: (string) -> DateTime,
	fromUniversalTime: (DateTimeValueArguments) -> DateTime,
	fromUnixTimestamp: (seconds: number) -> DateTime,
	now: () -> DateTime,
}
