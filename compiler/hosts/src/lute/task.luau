-- The types of @lute/task.

local time = require("@lute/time")

type Task = thread | (...any) -> ...any

return {} :: {
	defer: (Task, ...any) -> thread,
	deferSelf: () -> (),
	delay: (number | time.Duration, Task, ...any) -> thread,
	resume: (thread, ...any) -> thread,
	spawn: (Task, ...any) -> thread,
	wait: ((number | time.Duration)?) -> number,
}
