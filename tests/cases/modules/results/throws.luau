require("./counts").throws += 1
error("refused")
