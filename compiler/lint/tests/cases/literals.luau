print({
	a = 1,
	["a"] = 2,
	b = 3,
	"first",
	[1] = 4,
	[2] = 5,
	[2] = 6,
	[0] = 7,
	[0] = 8,
	[1.5] = 9,
	[1.5] = 10,
})
type Twice = { a: number, a: string }
type Split = { read a: number, write a: string, read a: number }
type Mixed = {
	read a: number,
	a: number,
	write b: number,
	b: number,
}
print(9007199254740992, 9007199254740993, 1_000_000_000_000_000_000_001, 1e30, 9007199254740993.0)
print(0x20000000000000, 0x20000000000001, 0xffffffffffffffff, 0x10000000000000000)
print(0b1_0000000000000000_0000000000000000_0000000000000000_0000000000000000)
