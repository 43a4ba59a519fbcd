-- The types of @lute/io.

return {} :: {
	read: () -> string,
	write: (...string) -> (),
}
