-- The first argument chooses what to do. Some tasks start this same program, whose name is `app.exe`.
local fs = require("@lune/fs")
local process = require("@lune/process")
local stdio = require("@lune/stdio")
local task = require("@lune/task")

local SELF = process.cwd .. "app.exe"
local AWKWARD = { "", " ", "a b", 'say "hi"', "back\\", '\\"', "a\\\\ b\\\\", "%PATH%", "^&|<>", "*", "tab\there", "é 日本 😀" }
local tasks = {}

function tasks.arguments()
	stdio.write(table.concat(process.args, "\0", 2))
end

function tasks.variable()
	stdio.write(`{process.env[process.args[2]]} {process.cwd:match("([^\\]*)\\$")}`)
end

function tasks.copy()
	stdio.write(stdio.readToEnd())
	stdio.ewrite("end\n")
	process.exit(7)
end

function tasks.reverse()
	while true do
		local line = stdio.readLine()
		if line == "" then
			break
		end
		print(line:sub(1, -2):reverse())
	end
end

function tasks.bytes()
	print("one\ntwo\r\n\26\0\255é")
	stdio.ewrite("\n\255")
end

function tasks.files()
	print(process.os, process.args[2], process.env.WORD)
	fs.writeDir("日本/é")
	fs.writeFile("日本/é/😀.txt", "a\r\nb\n\26c")
	fs.copy("日本", "Ω")
	fs.move("Ω\\é\\😀.txt", "Ω/ß.txt")
	local names = fs.readDir("Ω")
	table.sort(names)
	print(table.concat(names, " "), fs.readFile("Ω/ß.txt") == "a\r\nb\n\26c", fs.metadata("Ω/ß.txt").size)
	print((pcall(fs.copy, "Ω/ß.txt", "Ω/../Ω/ß.txt", true)), fs.metadata("Ω/ß.txt").size, fs.isFile("none/none"))
	fs.removeDir("Ω")
	print(fs.isDir("Ω"), fs.isDir("日本/é"))
end

function tasks.children()
	local echoed = process.exec(SELF, { "arguments", table.unpack(AWKWARD) })
	print(echoed.stdout == table.concat(AWKWARD, "\0"))
	fs.writeDir("földer")
	print(process.exec(SELF, { "variable", "NÄME" }, { env = { ["NÄME"] = "日本" }, cwd = "földer" }).stdout)

	-- More than a pipe holds, in both directions.
	local input = string.rep("0123456\r\n\26\255", 100000)
	local copied = process.exec(SELF, { "copy" }, { stdio = { stdin = input } })
	print(copied.stdout == input, copied.stderr == "end\n", copied.code, copied.ok)
	print(process.exec("echo", { '"a b"', "&&", "exit", "3" }, { shell = "cmd" }).code)
	print((pcall(process.exec, "no-such-program")))

	local child = process.create(SELF, { "reverse" })
	task.defer(function()
		print("another task runs meanwhile")
		child.stdin:write("abc\n")
	end)
	print(child.stdout:read() == "cba\n")
	child:kill()
	print(child:status().code)
end

function tasks.prompts()
	local name = stdio.prompt("text", "Name")
	local choice = stdio.prompt("select", "Colour", { "red", "green", "blue" })
	fs.writeFile("answers", `{name} {choice}`)
	print(stdio.color("red") .. "é\255!" .. stdio.color("reset"))
end

function tasks.interrupted()
	print("printed")
	stdio.ewrite("started\n")
	print("buffered")
	while true do
	end
end

tasks[process.args[1]]()
