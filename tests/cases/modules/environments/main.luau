-- Naming getfenv or loadstring makes every module's globals a table.
name = "main"
local module = require("./module")
print(getfenv().name, getfenv(module.read).name, module.is_thread_environment, module.loaded)
setfenv(module.read, { name = "replaced" })
print(module.read(), name)
print(pcall(loadstring('return require("./module")')))
