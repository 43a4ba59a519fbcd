export const even = require("./even")

local function failure(action)
	return (select(2, pcall(action)))
end

export const seen = {
	getmetatable(even),
	failure(function()
		return even.test
	end),
	failure(function()
		return even[true]
	end),
	failure(function()
		even.test = 1
	end),
	failure(function()
		rawset(even, "test", 1)
	end),
}

export function test(n: number): boolean
	return n ~= 0 and even.test(n - 1)
end
