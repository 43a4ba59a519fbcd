-- The types of @lune/fs.

local datetime = require("@lune/datetime")

export type MetadataPermissions = { readOnly: boolean }

-- All but `exists` are nil for a missing file. Programs seldom test for that, so they are not optional here.
export type Metadata = {
	exists: boolean,
	kind: string,
	size: number,
	accessedAt: datetime.DateTime,
	createdAt: datetime.DateTime,
	modifiedAt: datetime.DateTime,
	permissions: MetadataPermissions,
}

export type WriteOptions = { overwrite: boolean? }

return {} :: {
	copy: (from: string, to: string, (boolean | WriteOptions)?) -> (),
	isDir: (path: string) -> boolean,
	isFile: (path: string) -> boolean,
	metadata: (path: string) -> Metadata,
	move: (from: string, to: string, (boolean | WriteOptions)?) -> (),
	readDir: (path: string) -> { string },
	readFile: (path: string) -> string,
	removeDir: (path: string) -> (),
	removeFile: (path: string) -> (),
	writeDir: (path: string) -> (),
	writeFile: (path: string, string | buffer) -> (),
}
