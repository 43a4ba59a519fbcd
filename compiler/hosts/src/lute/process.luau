-- The types of @lute/process.

export type StdioKind = "default" | "inherit" | "none"
export type ProcessRunOptions = { cwd: string?, env: { [string]: string }?, stdio: StdioKind? }
export type ProcessSystemOptions = { cwd: string?, env: { [string]: string }?, stdio: StdioKind?, system: string? }
export type ProcessResult = { exitcode: number, ok: boolean, signal: string?, stderr: string, stdout: string }
export type SignalHandle = { close: (SignalHandle) -> () }

export type Signal =
	"SIGALRM" | "SIGBREAK" | "SIGHUP" | "SIGINT" | "SIGPIPE" | "SIGQUIT" | "SIGTERM" | "SIGUSR1" | "SIGUSR2" | "SIGWINCH"

return {} :: {
	args: { string },
	env: { [string]: string },
	cwd: () -> string,
	execPath: () -> string,
	exit: (code: number?) -> never,
	homedir: () -> string,
	onSignal: (Signal, () -> ()) -> SignalHandle,
	pid: () -> number,
	run: (words: { string }, ProcessRunOptions?) -> ProcessResult,
	system: (line: string, ProcessSystemOptions?) -> ProcessResult,
}
