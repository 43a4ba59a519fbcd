--!strict
--!nonstrict
--!nocheck please
--!stirct
--!something
--! a remark
--!nolint LocalUnused
--!nolint FunctionUnsued
--!nolint Everything
--!optimize
--!optimize 3
--!optimize 2
--!native
--!native code
local unused = missing
--!nolint
@native
local function idle(a)
	if a then return 1 end
end
