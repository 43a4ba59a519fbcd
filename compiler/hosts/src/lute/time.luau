-- The types of @lute/time.

type Measure = (Duration) -> number

type DurationMembers = {
	subsecmicros: Measure,
	subsecmillis: Measure,
	subsecnanos: Measure,
	toDays: Measure,
	toHours: Measure,
	toMicroseconds: Measure,
	toMilliseconds: Measure,
	toMinutes: Measure,
	toNanoseconds: Measure,
	toSeconds: Measure,
	toWeeks: Measure,
}

type DurationOperators = {
	__add: (Duration, Duration) -> Duration,
	__div: (Duration, number) -> Duration,
	__eq: (Duration, Duration) -> boolean,
	__le: (Duration, Duration) -> boolean,
	__lt: (Duration, Duration) -> boolean,
	__mul: (Duration, number) -> Duration,
	__sub: (Duration, Duration) -> Duration,
}

export type Duration = setmetatable<DurationMembers, DurationOperators>

type InstantOperators = {
	__eq: (Instant, Instant) -> boolean,
	__le: (Instant, Instant) -> boolean,
	__lt: (Instant, Instant) -> boolean,
	__sub: (Instant, Instant) -> Duration,
}

export type Instant = setmetatable<{ elapsed: (Instant) -> number }, InstantOperators>

type Unit = (number) -> Duration

return {} :: {
	duration: {
		create: (seconds: number, nanoseconds: number) -> Duration,
		days: Unit,
		hours: Unit,
		microseconds: Unit,
		milliseconds: Unit,
		minutes: Unit,
		nanoseconds: Unit,
		seconds: Unit,
		weeks: Unit,
	},
	now: () -> Instant,
	since: (Instant) -> number,
}
