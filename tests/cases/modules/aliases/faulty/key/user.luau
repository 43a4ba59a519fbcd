return select(2, pcall(require, "@lib"))
