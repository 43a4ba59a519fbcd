--# exit: 1
print("before")
local _ = require("./outer")
