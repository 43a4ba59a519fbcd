name = "module"
return {
	is_thread_environment = getfenv(0) == getfenv(1),
	loaded = loadstring("return name")(),
	read = function()
		return name
	end,
}
