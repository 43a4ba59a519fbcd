-- The types of @lute/fs.

local time = require("@lute/time")

export type FileHandle = { err: number, fd: number }
export type FileType = "block" | "char" | "dir" | "fifo" | "file" | "link" | "socket" | "unknown"
export type HandleMode = "a" | "a+" | "r" | "r+" | "w" | "w+" | "x" | "x+"
export type DirectoryEntry = { name: string, type: FileType }
export type WatchEvent = { change: boolean, rename: boolean }
export type WatchHandle = { close: (WatchHandle) -> () }

export type FileMetadata = {
	accessed: time.Duration,
	created: time.Duration,
	modified: time.Duration,
	permissions: { readonly: boolean },
	size: number,
	type: FileType,
}

type OnPath = (path: string) -> ()
type OnPaths = (from: string, to: string) -> ()

return {} :: {
	close: (FileHandle) -> (),
	copy: OnPaths,
	exists: (path: string) -> boolean,
	link: OnPaths,
	listdir: (path: string) -> { DirectoryEntry },
	mkdir: OnPath,
	move: OnPaths,
	open: (path: string, HandleMode?) -> FileHandle,
	read: (FileHandle) -> string,
	remove: OnPath,
	rmdir: OnPath,
	stat: (path: string) -> FileMetadata,
	symlink: OnPaths,
	type: (path: string) -> FileType,
	watch: (path: string, (name: string, WatchEvent) -> ()) -> WatchHandle,
	write: (FileHandle, contents: string) -> (),
}
