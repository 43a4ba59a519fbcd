-- The limits on what a text may hold, and on how deep it and its calls may nest.
local function list(count, pattern, separator)
	local items = {}
	for i = 1, count do
		items[i] = pattern:gsub("#", i)
	end
	return table.concat(items, separator or ", ")
end
local function try(text)
	local chunk, message = loadstring(text, "=text")
	print(if chunk then select("#", chunk(1)) else message)
end

for _, count in { 200, 201 } do
	try(list(count, "local v# = ...", "\n"))
	try(`local function f({list(count, "p#")}) end`)
	try(`local {list(100, "a#")} = ... function f({list(101, "b#")})\n`
		.. `return function() {list(100, "g = a#", " ")} {list(count - 100, "g = b#", " ")} end end`)
end
try(list(400, "local v# = # * 2", "\n") .. " return v400")
try(`local {list(199, "v#")} = ... {list(199, "v#")} = {list(199, "#")} return {list(199, "v#")}`)
for _, count in { 254, 255 } do
	try(`return {list(count, "#")}`)
	try(`type({list(count, "#")})`)
end
for _, count in { 250, 260 } do
	try(`return {list(count, "(...)", " .. ")}`)
	try(`return \`{list(count, "{...}", "")}\``)
end
print(#loadstring(`return \{ {list(70000, "#.5")} \}, 1`)(), loadstring(`local t = \{ {list(70000, "#")} \} return t[70000] + 0.25`)())

for _, count in { 100, 5000 } do
	try("return " .. string.rep("(", count) .. "1" .. string.rep(")", count))
	try("return " .. string.rep("{", count) .. string.rep("}", count))
	try(string.rep("do ", count) .. string.rep("end ", count))
	try(string.rep("return function() ", count) .. string.rep("end ", count))
end
print(loadstring("return " .. string.rep("(", 10) .. "('')" .. string.rep(string.rep(":lower()", 400) .. ")", 10) .. " == ''")())

local function recursion(localCount)
	return loadstring(`local function f(n, bottom) local {list(localCount, "v#")} = n `
		.. "if n == 0 then return bottom() end return f(n - 1, bottom) + 1 end return f", "=deep")()
end
local function loadNested()
	return loadstring("return " .. string.rep("(", 900) .. "0" .. string.rep(")", 900))()
end
for _, localCount in { 1, 190 } do
	local f = recursion(localCount)
	print(f(19900, loadNested), coroutine.wrap(f)(19900, loadNested), pcall(f, -1))
	print(xpcall(f, function() return f(100, loadNested) end, -1))
end
