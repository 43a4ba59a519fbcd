return (require("./types"))
