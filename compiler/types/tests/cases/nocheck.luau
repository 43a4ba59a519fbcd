--!nocheck

local strange: Strange = math.abs("one")
