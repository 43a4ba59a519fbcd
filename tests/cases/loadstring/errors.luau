-- The lines of errors in loaded code, error levels across it, debug.info and tracebacks.
--# exit: 1
local function fail(text)
	print(select(2, pcall(assert(loadstring("local n, t = (function() return nil, {} end)()\n" .. text, "=text")))))
end

for _, text in {
	"return 1 +\n\tt.x\n\t.y", "return t.x\n+\n1", "return n\n+\nt.x", "return 'a' ..\nn ..\n'b'", "return #\nn", "return -\nt.x",
	"t\n.f(\n1)", "t\n:m(\n1)", "n\n.x\n= 1", "t[\nn]\n= 1", "t\n.x +=\nt.y", "return {\n1,\n[n] =\n2 }", "function n\n.f()\nend",
	"if t.x then\nelseif\nn < t then end", "return t and\nt.x\n>= 1", "repeat\nuntil\nn > n", "for i = 1,\nt do\nend",
	"for _ in\nn do\nend", "for _ in\nerror,\n'step' do\nend", "error('plain')", "error('none', 0)", "math.floor(\nt)",
	"return missing\n.x", "missing = nil return missing\n.x", "return (n or\nt) + 1",
} do
	fail(text)
end

local relay = loadstring("local f, level = ...\nlocal result = f(level)\nreturn result", "=relay")
for level = 1, 3 do
	print(pcall(function()
		relay(function(level) error("level", level) end, level)
	end))
end

local outer, inner = loadstring([[

	local function inner(a, b, ...)
		return debug.info(1, "slna")
	end
	local object = {}
	function object:outer(f)
		local text = f()
		return text
	end
	return object.outer, inner
]], "@dir/file.luau")()
print(inner())
print(debug.info(outer, "slna"))
print(debug.info(relay, "slna"))
print(outer(nil, function() return debug.info(2, "f") == outer and debug.traceback("here") end))

local thread = coroutine.create(outer)
coroutine.resume(thread, nil, function() coroutine.yield() error("late") end)
print(debug.traceback(thread), debug.info(thread, 2, "sln"))
print(coroutine.resume(thread))
print(debug.traceback(thread))

outer(nil, loadstring("error('uncaught')"))
