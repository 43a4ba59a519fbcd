-- What every library function says to missing arguments and to arguments of the wrong type.
local unsteady = { clock = true, collectgarbage = true, date = true, gcinfo = true, print = true, random = true }
local elsewhere = { require = true, time = true, traceback = true, yield = true }
local needs_environments = { getfenv = true, loadstring = true, setfenv = true }
local samples = {
	bit32 = 1, buffer = buffer.create(8), integer = 1i, math = 1, string = "s", table = {}, utf8 = "s", vector = vector.one,
}

local function outcome(name, ok, ...)
	if not ok then return (string.gsub(tostring((...)), ` to '{name}'`, "")) end
	return `{select("#", ...)} {type((...))}`
end

for _, title in { "_G", "bit32", "buffer", "coroutine", "debug", "integer", "math", "os", "string", "table", "utf8", "vector" } do
	local names = {}
	for name, value in _G[title] do
		if type(value) == "function" and not (unsteady[name] or elsewhere[name] or needs_environments[name]) then
			table.insert(names, name)
		end
	end
	table.sort(names)
	for _, name in names do
		local f, first = _G[title][name], if title == "table" then {} else samples[title]
		print(`{title}.{name}`, outcome(name, pcall(f)), outcome(name, pcall(f, true)), outcome(name, pcall(f, first, true)))
	end
end
