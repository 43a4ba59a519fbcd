-- An uncaught error prints its message and the frames, after the output so far, and exits with 1.
--# exit: 1
local Account = {}
function Account:withdraw(amount)
	return self.balance - amount
end
local function apply(amount)
	return Account:withdraw(amount)
end
function process(amounts)
	table.sort(amounts, function(a, b)
		return apply(a) < apply(b)
	end)
end
print("before")
process({ 2, 1 })
print("unreached")
