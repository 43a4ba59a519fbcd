-- The types of @lune/task.

type Task = thread | (...any) -> ...any

return {} :: {
	cancel: (thread) -> (),
	defer: (Task, ...any) -> thread,
	delay: (seconds: number, Task, ...any) -> thread,
	spawn: (Task, ...any) -> thread,
	wait: (seconds: number?) -> number,
}
