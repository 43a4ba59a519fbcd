require("@lune/task").wait(0.01)
print("runs once", shared, _G.note)
function defined()
	return "a global of the module"
end
return { value = 42 }
