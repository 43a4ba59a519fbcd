--!strict
-- Evaluates each argument as arithmetic: scripts/run examples/calculator.luau "2 * (3 + 4)"
type Operator = { power: number, rightToLeft: boolean?, apply: (number, number) -> number }

local OPERATORS: { [string]: Operator } = {
	["+"] = { power = 1, apply = function(a, b) return a + b end },
	["-"] = { power = 1, apply = function(a, b) return a - b end },
	["*"] = { power = 2, apply = function(a, b) return a * b end },
	["/"] = { power = 2, apply = function(a, b) return a / b end },
	["^"] = { power = 3, rightToLeft = true, apply = math.pow },
}

local function evaluate(text: string): number
	local position = 1

	local function peek(): string
		return text:match("^%s*([%d.]+)", position) or text:match("^%s*(%S)", position) or "the end"
	end

	local function take(): string
		local token = peek()
		position = (text:find(token, position, true) or #text) + #token
		return token
	end

	local function expect(wanted: string)
		local token = take()
		if token ~= wanted then
			error(`expected {wanted}, found {token}`, 0)
		end
	end

	-- Reads an operand, then every operator that binds at least as tightly as `power`.
	local function expression(power: number): number
		local token = take()
		local value: number
		if token == "(" then
			value = expression(1)
			expect(")")
		elseif token == "-" then
			value = -expression(OPERATORS["^"].power)
		else
			value = tonumber(token) or error(`expected a number, found {token}`, 0)
		end
		while OPERATORS[peek()] and OPERATORS[peek()].power >= power do
			local operator = OPERATORS[take()]
			value = operator.apply(value, expression(operator.power + (if operator.rightToLeft then 0 else 1)))
		end
		return value
	end

	local value = expression(1)
	expect("the end")
	return value
end

local inputs = if ... then { ... } else { "1 + 2 * 3", "(1 + 2) * 3", "-2 ^ 3 ^ 2 / 5", "2 * (3 +" }
for _, input in inputs do
	local ok, result = pcall(evaluate, input)
	print(if ok then `{input} = {result}` else `{input}: {result}`)
end
