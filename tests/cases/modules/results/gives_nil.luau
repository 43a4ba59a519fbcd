require("./counts").gives_nil += 1
return nil
