require("./counts").gives_false += 1
return false
