-- Arithmetic and concatenation metamethods: which operand's is chosen, with what arguments, and how many results count.
local function show(value)
	return if type(value) == "table" then value.name else type(value) .. ":" .. tostring(value)
end

local function operand(name)
	local meta = {}
	for _, event in { "add", "sub", "mul", "div", "idiv", "mod", "pow", "concat" } do
		meta["__" .. event] = function(a, b)
			return `{name}.{event}({show(a)},{show(b)})`, "dropped"
		end
	end
	function meta.__unm(...)
		return `{name}.unm/{select("#", ...)}`
	end
	return setmetatable({ name = name }, meta)
end

local a, b, plain = operand("a"), operand("b"), { name = "plain" }
for _, pair in { { a, b }, { b, a }, { a, 1 }, { 2, b }, { "3", a }, { a, "x" }, { plain, b }, { true, a }, { a } } do
	local x, y = pair[1], pair[2]
	print(x + y, x - y, x * y, x / y)
	print(x // y, x % y, x ^ y, x .. y)
end
print(-a, a + 1, 1 - a, a * 2, 2 / a, a // 2, a % 2, a ^ 2, a ^ 0.5, a ^ 3, 2 ^ a)
print(vector.one * a, a * vector.one, 1i + a)

-- Concatenation goes from the right, and joins runs of strings and numbers before it asks a metamethod.
print("x" .. "y" .. a .. "z" .. 1)
print(a .. b .. a, 1 .. 2 .. a, (a .. "p") .. b)

local holder = { value = a }
holder.value += 1
print(holder.value)
local c = a
c ..= "tail" .. "s"
print(c)

local silent = setmetatable({}, { __add = function() end, __unm = function() return false end })
print(silent + 1, -silent, select("#", silent + 1))

-- Any callable value serves as a metamethod, and metamethods are not inherited through __index.
local callable = setmetatable({}, { __call = function(_, x, y) return type(x) .. type(y) end })
print(setmetatable({}, { __mul = callable }) * 2, setmetatable({}, { __add = rawequal }) + 1)
print(pcall(function() return setmetatable({}, { __add = 5 }) + 1 end))
print(pcall(function() return setmetatable({}, setmetatable({}, { __index = getmetatable(a) })) + 1 end))
