-- The smallest start: scripts/run examples/hello.luau [NAME]
local name = ... or "world"
print(`Hello, {name}!`)
