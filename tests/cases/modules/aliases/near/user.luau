return `{require("@lib/one")} {require("@near")} {require("@one")}`
