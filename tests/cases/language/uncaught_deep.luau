-- A long stack trace keeps only its first and last ten frames.
--# exit: 1
local function descend(n)
	if n == 0 then
		error("at the bottom")
	end
	descend(n - 1)
end
descend(40)
