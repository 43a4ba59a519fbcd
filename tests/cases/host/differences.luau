--# no-oracle: it checks what docs/host.md promises where Lune 0.11.1 does otherwise
--# no-windows: it runs the commands of Unix
local DateTime = require("@lune/datetime")
local fs = require("@lune/fs")
local process = require("@lune/process")
local regex = require("@lune/regex")
local serde = require("@lune/serde")
local task = require("@lune/task")

local function fails(part, ...)
	local ok, message = pcall(...)
	assert(not ok and message:find(part, 1, true), message)
end

for _, name in { "readFile", "readDir", "writeFile", "removeFile", "removeDir" } do
	fails("'/no/such/file': No such file", fs[name], "/no/such/file", "")
end
for _, name in { "writeDir", "metadata", "isFile", "isDir" } do
	fails("'/dev/null/file': Not a directory", fs[name], "/dev/null/file")
end
for _, name in { "copy", "move" } do
	fails("'/no/such/file' to '/no/other': No such file", fs[name], "/no/such/file", "/no/other")
end
fails("'/no/such/folder': no such directory", process.create, "true", nil, { cwd = "/no/such/folder" })
fails("'/dev/full': No space left", fs.writeFile, "/dev/full", "x")
fails("cannot run 'echo'", process.exec, "echo", { "\0" })
fails("invalid format", DateTime.now().formatUniversalTime, DateTime.now(), "%Q")
assert(DateTime.fromUnixTimestamp(19e6):formatUniversalTime("%B", "pl") == "sierpień")
assert(regex.new("b+"):replaceAll("\255abb", "\254") == "\255a\254")

local root = process.exec("mktemp", { "-d" }).stdout:gsub("\n", "")
fs.writeDir(root .. "/a/\255")
fs.writeFile(root .. "/file", "kept")
assert(fs.readDir(root .. "/a")[1] == "\255")
fails("the same", fs.copy, root .. "/file", root .. "/./file", true)
fails("inside", fs.copy, root .. "/a", root, true)
process.exec("ln", { "-s", ".", root .. "/a/loop" })
fails("leads back", fs.copy, root .. "/a", root .. "/b")
assert(fs.readFile(root .. "/file") == "kept" and fs.metadata("/dev/null").kind == "other")
fs.removeDir(root)

local long = ("x"):rep(300000)
assert(process.exec("cat", nil, { stdio = { stdin = long } }).stdout == long)
assert(process.exec("true", nil, { stdio = { stdin = long } }).ok)
assert(process.exec("sh", { "-c", "kill $$" }).code == 143)
local child = process.create("true")
fails("Broken pipe", child.stdin.write, child.stdin, long)
assert(child:status().ok and child:status().ok)

table.sort({ 2, 1 }, function(a, b)
	return task.wait() > 0 and a < b
end)
local closed = task.spawn(task.wait, 1000)
coroutine.close(closed)

local cycle, deep = {}, {}
cycle.self = cycle
for _ = 1, 200 do
	deep = { a = deep }
end
local samples = {
	json = '{\n"a": "x\\ny"\n}\n',
	jsonc = '// note\n{\n"a": "x\\ny"\n}\n',
	toml = 'a = """\nx\ny"""\n',
	yaml = "a: |-\n  x\n  y\n",
}
for format, text in samples do
	assert(serde.decode(format, "\u{feff}" .. text:gsub("\n", "\r\n")).a == "x\ny", format)
	for _, unit in { "%0\0", "\0%0" } do
		local wide = (if unit == "%0\0" then "\255\254" else "\254\255") .. text:gsub(".", unit)
		assert(serde.decode(format, wide).a == "x\ny", format)
		fails("UTF-16", serde.decode, format, wide .. "x")
	end
	fails("contains itself", serde.encode, format, cycle)
	fails("deep", serde.encode, format, deep)
	fails("cannot decode", serde.decode, format, (if format == "toml" then "a = " else "") .. ("["):rep(100000))
	fails("line 2 is not UTF-8", serde.decode, format, "\n\255" .. text)
end
fails("cannot decode", serde.decode, "toml", ("a."):rep(100000) .. "a = 1")
fails("cannot decode", serde.decode, "yaml", ("- "):rep(100000))
fails("cannot decode", serde.decode, "yaml", "a: [1, 2\nb: 3")
fails("contains itself", serde.decode, "yaml", "&a [*a]")
assert(serde.decode("yaml", "a: &n [1]\nb: *n").b[1] == 1)
for _, value in { "it's", "end\n", " a\nb", "\0\r", "1", "true", "", math.huge, {} } do
	local back = serde.decode("yaml", serde.encode("yaml", { value }))[1]
	assert(back == value or type(back) == "table" and type(value) == "table", value)
end
for _, format in { "brotli", "gzip", "lz4", "zlib", "zstd" } do
	local packed = serde.compress(format, ("text "):rep(20))
	for len = 0, #packed // 2 do
		fails("cannot decompress", serde.decompress, format, packed:sub(1, len))
	end
end
print("done")
