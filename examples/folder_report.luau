-- Prints a JSON report of a folder: its files by extension, the largest one, and those with the same contents.
--   folder_report [FOLDER]
--# no-oracle: the expected output is that of Lune 0.11.1
--# args: maze
--# in-place: it reads that folder
local fs = require("@lune/fs")
local process = require("@lune/process")
local serde = require("@lune/serde")
local stdio = require("@lune/stdio")

local report = { files = 0, bytes = 0, extensions = {} }
local pathsBySize: { [number]: { string } } = {}

local function addFile(path: string, size: number)
	local extension = path:match("[^/]%.(%w+)$") or ""
	local total = report.extensions[extension] or { files = 0, bytes = 0 }
	report.extensions[extension] = total
	for _, sum in { report, total } do
		sum.files += 1
		sum.bytes += size
	end
	if not report.largest or size > report.largest.bytes then
		report.largest = { path = path, bytes = size }
	end
	pathsBySize[size] = pathsBySize[size] or {}
	table.insert(pathsBySize[size], path)
end

local function visit(folder: string)
	local names = fs.readDir(folder)
	table.sort(names)
	for _, name in names do
		local path = `{folder}/{name}`
		local details = fs.metadata(path)
		if details.kind == "dir" then
			visit(path)
		elseif details.kind == "file" then
			addFile(path, details.size)
		end
	end
end

-- Only files of the same size need to be read.
local function findCopies()
	local originals, copies = {}, {}
	for size, paths in pathsBySize do
		for _, path in if size > 0 and #paths > 1 then paths else {} do
			local digest = serde.hash("blake3", fs.readFile(path))
			copies[path] = originals[digest]
			originals[digest] = originals[digest] or path
		end
	end
	return copies
end

local ok, text = pcall(function()
	visit(process.args[1] or ".")
	report.copies = findCopies()
	return serde.encode("json", report, true)
end)
if not ok then
	stdio.ewrite(`folder_report: {text}\n`)
	process.exit(1)
end
print(text)
