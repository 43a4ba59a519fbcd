-- Number and string literals in every spelling, and how numbers print.
print(0xff, 0XA_B, 0b1010, 0B1111_0000, 1_000_000, 1__0, 007, 3., .5, 1e3, 1E+3, 25e-2, 1_0.2_5)
print(0xFFFFFFFF, 0x20000000000001, 0xFFFFFFFFFFFFFFFF, 9007199254740993, 1e309, 1e-400)
print(0.1, 0.1 + 0.2, 1 / 3, 100 / 3, -1.5, 1e15, 1e20, 1e21, 1e22, 123456789012345678, 1.5e300)
print(1e-4, 1e-5, 1e-6, 1e-7, 1.25e-10, 5e-324, 1.7976931348623157e308, 2 ^ 31, -2 ^ 31, 2 ^ 63, 1 / 0, -1 / 0)

local function bytes(text)
	return table.concat({ text:byte(1, -1) }, " ")
end
print(bytes("\a\b\f\n\r\t\v\\\"\'"), bytes('\0\00\0001\65\255'), bytes("\x00\x7f\xFf"))
print(bytes("\u{41}\u{e9}\u{20AC}\u{1F600}\u{0}"), bytes("é"), bytes("\q"))
print("joined \z
       across lines", bytes("a\
b"))
print([[
first newline dropped, \n kept raw]], [==[holds ]] and ]=] inside]==], #[[]], #[[

]])
--[[ a block comment ]] print("after a comment") --[==[ with ]] inside
]==] print("after another")
--[ only a line comment
print(#"a\0b", 'single "quoted"', "double 'quoted'")

local function first(value) return value end
print(first "string", first [[long]], first { "table" } [1], #first { 1, 2; 3, }, ("x"):rep(2):upper())
local t = { [1] = "keyed", "positional", ["a b"] = 1, x = 1, x = 2; f = first }
print(t[1], t["a b"], t.x, t.f "call")

-- These are keywords only where a statement could not mean anything else.
local type, export, continue, const, typeof = 1, 2, 3, 4, 5
continue += 1
type, export = export, type
const = const + typeof
print(type, export, continue, const)
