
error("no settings")
