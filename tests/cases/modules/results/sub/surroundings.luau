local before = shared_name
shared_name = "module"
return {
	before = before,
	count = select("#", ...),
	thread = coroutine.running(),
	caller = debug.info(2, "s"),
	read = function()
		return shared_name
	end,
	load = function()
		return require("./late")
	end,
}
