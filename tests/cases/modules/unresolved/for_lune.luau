return require("@lune/process")
