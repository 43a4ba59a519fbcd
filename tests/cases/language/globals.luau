#!/usr/bin/env luau
-- The main chunk's arguments, and global variables, including ones that take a builtin's name.
--# args: first 2 --flag
print(select("#", ...), ...)
print(type((select(2, ...))), _VERSION, debug.info(1, "sl"))

print(neverAssigned, later)
later = 1
local function bump() later += 1 end
bump()
print(later, _G.later)
later = nil
print(pcall(bump))

function define() defined = "by a call" end
print(defined)
define()
print(defined)
namespace = { inner = {} }
function namespace.inner.plain(x) return x end
function namespace.inner:method(x) return self == namespace.inner, x end
print(namespace.inner.plain(1), namespace.inner:method(2))

local function describe(value) return tostring(value) end
print(describe(1))
local builtinTostring = tostring
tostring = function(value) return "<" .. builtinTostring(value) .. ">" end
print(describe(1), `{1}`, _G.tostring(1))
tostring = nil
print(describe(1))

local function floor(x) return math.floor(x) end
print(floor(1.5))
math = { floor = function() return "replaced" end }
print(floor(1.5), math.pi)
string = false
print(("methods stay"):upper())

do return "ignored" end
print("unreached")
