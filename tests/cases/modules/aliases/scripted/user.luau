return `{require("@v2/one")} {require("@lib/one")} {select(2, pcall(require, "./.config"))}`
