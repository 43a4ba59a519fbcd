return require("../plain") .. " " .. require("../../folder/child")
