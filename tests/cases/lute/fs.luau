--# no-oracle: the expected output comes from reading Lute's source and tests
--# no-windows: it makes symbolic links, and expects the errors of Unix
local fs = require("@lute/fs")
local system = require("@lute/system")
local task = require("@lute/task")

local root = `{system.tmpdir()}/lute-case-{math.random(1e9)}-{os.clock()}/`
local function put(name, mode, text)
	local file = fs.open(root .. name, mode)
	fs.write(file, text)
	fs.close(file)
end
local function get(name)
	local file = fs.open(root .. name)
	return fs.read(file), fs.read(file), fs.close(file)
end
local function refused(...)
	print((select(2, pcall(...)):gsub(root:gsub("%p", "%%%0"), "")))
end

fs.mkdir(root)
put("b", "w", "one\0")
put("b", "a", "two")
put("b", "r+", "ON")
put("a", "x", "")
print(string.format("%q %q", get("b")))
refused(fs.open, root .. "a", "x")
refused(fs.open, root .. "missing")
print(select(2, pcall(fs.open, root .. "a", "rb")) == "Error decoding mode: rb\n")

local file = fs.open(root .. "a", "w+")
print(typeof(file), fs.close(file))
refused(fs.read, file)
refused(fs.close, file)
refused(fs.write, {}, "")

local details = fs.stat(root .. "b")
print(details.type, details.size, details.permissions.readonly, typeof(details.created), typeof(details.accessed))
print(math.abs(details.modified:toSeconds() - os.time()) < 600)
print(fs.type(root), fs.exists(root .. "a"), fs.exists(root .. "missing"))
refused(fs.stat, root .. "missing")
refused(fs.type, root .. "missing")

fs.mkdir(root .. "folder")
fs.copy(root .. "b", root .. "a")
fs.copy(root .. "a", root .. "a")
fs.link(root .. "a", root .. "hard")
fs.symlink(root .. "a", root .. "soft")
fs.move(root .. "b", root .. "folder/moved")
put("hard", "a", "!")
print(#get("soft"), #get("folder/moved"), fs.type(root .. "soft"))
for _, entry in fs.listdir(root) do
	print(entry.name, entry.type)
end
refused(fs.mkdir, root .. "folder")
refused(fs.rmdir, root .. "folder")
refused(fs.remove, root .. "missing")
refused(fs.listdir, root .. "missing")
refused(fs.copy, root .. "folder", root .. "other")
refused(fs.move, root .. "missing", root .. "other")
refused(fs.link, root .. "a", root .. "hard")
refused(fs.watch, root .. "missing", print)

local seen = {}
local watcher = fs.watch(root .. "folder", function(name, event)
	seen[`{name} {event.rename} {event.change}`] = true
end)
local function expect(event)
	for _ = 1, 2000 do
		if not seen[event] then
			task.wait(0.005)
		end
	end
	print(event, seen[event])
end
put("folder/moved", "a", "more")
expect("moved false true")
fs.remove(root .. "folder/moved")
expect("moved true false")
print(typeof(watcher), watcher:close(), watcher:close())

for _, name in { "soft", "hard", "a" } do
	fs.remove(root .. name)
end
fs.rmdir(root .. "folder")
fs.rmdir(root)
print(fs.exists(root))
