local odd = require("./odd")

export function test(n: number): boolean
	return n == 0 or odd.test(n - 1)
end
