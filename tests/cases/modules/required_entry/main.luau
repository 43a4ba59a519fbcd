--# args: first
-- The main file is not a loaded module, so requiring it runs it again, with its own locals and globals.
local run = ... or "second"
seen = `{seen} {run}`

export function describe()
	return `{run}: {seen}`
end

if run == "first" then
	print(require("./main").describe())
	print(describe())
end
