-- An init file stands for its folder, so ./ means that folder's siblings.
return { require("./plain"), require("@self/plain"), require("@SELF/inner/deep") }
