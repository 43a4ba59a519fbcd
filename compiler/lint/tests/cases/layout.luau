local a = 1 local b = 2 print(a)
print(a); print(b)
local c do c = 1 end
if c then print(1) print(2) end print(3)
print(a,
b,
c)
print(a,
	b)
local _list = {
a,
}
local _sum = a +
	b +
c
if a
and b then
end
repeat
until a
print(function()
	return a
end, b)
@native
function _list.run() end
