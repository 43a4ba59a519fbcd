-- Interpolated strings: conversions, escapes, nesting and order.
local name, n = "world", 3
print(`hello {name}`, `{n}{n}`, ``, `no holes`, `{""}`, #`{n}`)
print(`{nil} {true} {1.5} {1e100} {-0} {vector.create(1, 2.5, 3)} {12i}`)
print(`{n + 1} {n > 2 and "big" or "small"} {if n == 3 then "three" else "other"} {#name} {name:upper()}`)
print(`outer {`middle {`inner {n}`}`} done`, `{"}"} {"`"} { ({ 7 })[1] }`)
print(`\{n} \` \\ \x41 \u{e9} \65 }`, `100% {n}% %s %d %* {"%d"}`)
print(`line\
break {n} \z
	joined`)
print(#`a\0{n}\0b`, #`{"x\0y"}`)

local function several() return 1, 2, 3 end
local function nothing() end
print(`{several()}|{nothing()}|{several()}`)

local order = {}
local function traced(label)
	table.insert(order, "make " .. label)
	return setmetatable({}, {
		__tostring = function()
			table.insert(order, "show " .. label)
			return label
		end,
	})
end
print(`{traced("a")}-{traced("b")}`, table.concat(order, ", "))
print(pcall(function() return `{setmetatable({}, { __tostring = function() error("cannot show") end })}` end))
print(pcall(function() return `{setmetatable({}, { __tostring = function() return true end })}` end))

local function bump() n += 1; return n end
print(`{n} {bump()} {n}`)
do
	local tostring, string = nil, nil
	print(`needs no globals: {n}`, tostring, string)
end
local long = string.rep("ab", 400)
print(#`{long}{long}-{long}`, (`{n}`):rep(2), ({ key4 = "found" })[`key{n}`], `{n}` + 1)
print(coroutine.wrap(function() return `a{coroutine.yield("yielded inside")}b` end)())
