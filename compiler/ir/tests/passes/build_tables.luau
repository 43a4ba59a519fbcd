-- A constructor gives its table a shape, and a long one that holds only constants is copied from a template.
local function f(x) return { x = x, y = 2, x } end
return f, { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, { "last" }, size = 3 }

--# after: build generic
--# check: NewTable({x, y; hash 2}, slots 2, filled 2, array 1)
--# after: build
--# check: table = NewTable({x, y; hash 2}, slots 2, filled 2, array 1) v1 box(2) v1
--# after: build generic main_chunk
--# check: CopyTemplate({size; hash 1} of {1, 2, *, 15, {} of {"last"}, ["size"] = 3})
