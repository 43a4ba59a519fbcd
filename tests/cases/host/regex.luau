--# no-oracle: the expected output is that of Lune 0.11.1
local regex = require("@lune/regex")

local pair = regex.new([[(?<key>\w+)=(\d+)?]])
print(pair, typeof(pair), tostring(pair), pair:isMatch("é="), pair:isMatch("="), pair:find("none"), pair:captures("none"))
local found = pair:find("- größe=12")
print(found, typeof(found), found.start, found.finish, found.len, found.text, #found, tostring(found))

local groups = pair:captures("- a= b=2")
print(groups, typeof(groups), #groups, groups:get(0), groups:get(1).start, groups:get(2), groups:get(3))
print(groups:group("key"), groups:group("other"), groups:format("${key}x $1 [$2] $$ $keyx"))
print(pair:replace("a=1 b=2", "$2:$key"), pair:replaceAll("a=1 b=2 c", "${2}_$key"), regex.new(""):replaceAll("aé", "-"))
print(regex.new(", *"):split(",a,  b,"), regex.new([[(?i)^\p{Greek}+ É$]]):isMatch("αβγ é"))
print((pcall(regex.new, "(")), (pcall(regex.new, "(a)\\1")), (pcall(pair.find, "no object")))
