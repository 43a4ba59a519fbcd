return (require("./endless"))
