--!nolint
local unused = 1 print({ a = 1, a = 2 })
