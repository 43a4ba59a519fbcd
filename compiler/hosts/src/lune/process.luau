-- The types of @lune/process.

export type OS = "linux" | "macos" | "windows"
export type Endianness = "big" | "little"

export type ExecStdioKind = "default" | "inherit" | "forward" | "none"
export type ExecStdioOptions = { stdin: (string | buffer)?, stdout: ExecStdioKind?, stderr: ExecStdioKind? }
export type CreateOptions = { cwd: string?, env: { [string]: string }?, shell: (boolean | string)? }
export type ExecOptions = CreateOptions & { stdio: (ExecStdioKind | ExecStdioOptions)? }
export type ExecResult = { ok: boolean, code: number, stdout: string, stderr: string }

export type ChildProcessReader = {
	read: (ChildProcessReader, size: number?) -> string?,
	readToEnd: (ChildProcessReader) -> string,
}

export type ChildProcessWriter = {
	close: (ChildProcessWriter) -> (),
	write: (ChildProcessWriter, string | buffer) -> (),
}

export type ChildProcess = {
	stdin: ChildProcessWriter,
	stdout: ChildProcessReader,
	stderr: ChildProcessReader,
	kill: (ChildProcess) -> (),
	status: (ChildProcess) -> { ok: boolean, code: number },
}

return {} :: {
	arch: any,
	args: { string },
	cwd: string,
	endianness: Endianness,
	env: { [string]: string },
	os: OS,
	create: (program: string, arguments: { string }?, CreateOptions?) -> ChildProcess,
	exec: (program: string, arguments: { string }?, ExecOptions?) -> ExecResult,
	exit: (code: number?) -> never,
}
