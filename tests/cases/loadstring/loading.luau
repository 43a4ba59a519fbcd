-- What loadstring takes and gives: arguments, syntax errors, chunk names and exports.
print(loadstring("return 1 + 1, ...")("a", nil))
print(select("#", loadstring("")()), select("#", loadstring("return")), select("#", loadstring("(")))
print(pcall(loadstring))
print(pcall(loadstring, "", {}))
print(loadstring(12, 13))

for _, text in { "x = = 1", "\n\nfor i = 1 do end", "return 'a", "break", "#!shebang", "const a = 1 a = 2" } do
	print(loadstring(text))
end

local long = string.rep("0123456789", 30)
for _, name in { "", "=", "=plain", "@a/b.luau", "one\ntwo", "one\rtwo", "cut\0here", long, "=" .. long, "@" .. long } do
	print(debug.info(loadstring("", name), "s"))
end
for size = 240, 242 do
	print(#debug.info(loadstring("", long:sub(1, size)), "s"), #debug.info(loadstring("", "@" .. long:sub(1, size + 14)), "s"))
end
print(#select(2, loadstring(`x = 1 "{long}{long}"`, "=" .. long)))

local module = loadstring([[
	export local count, unset = 1
	export const LIMIT = 3
	export function get() return count + LIMIT end
	export function bump() count += 1 end
	bump()
]], "=module")()
print(module.count, module.unset, module.LIMIT, module.get(), table.isfrozen(module), pcall(module.bump))
print(table.isfrozen(loadstring("export type T = number")()), loadstring("export type T = number return 5")())
