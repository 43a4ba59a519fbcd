--# no-oracle: the expected output comes from reading Lute's source and tests
--# no-windows: Wine lets no second socket listen on a port
local net = require("@lute/net")

local one = net.server.serve({ port = 0, reuseport = true, handler = print })
local other = net.server.serve({ port = one.port, reuseport = true, handler = print })
print(one.port == other.port, one.close(), other.close())
