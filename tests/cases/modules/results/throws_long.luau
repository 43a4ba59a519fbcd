error(string.rep("x", 1000))
