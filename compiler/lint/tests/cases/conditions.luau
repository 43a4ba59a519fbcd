local a, b, t = ...
if a then
elseif b.x[1] then
elseif a then
elseif b.x[1] then
elseif b.x[2] then
end
print(if a then 1 elseif a then 2 else if a then 3 else 4)
print(a and b and (a and t), a or b or a, a and a or b, a and b and a or t)
print(t:f({ x = 1 }, `{a}`) or t:f({ x = 1 }, `{a}`) or t:f({ y = 1 }, `{a}`) or t.f({ x = 1 }, `{a}`))
print((a :: any) or (a :: any), a or 1 or 2 or 3 or 4 or 5 or a)
print(a and false or b, a and nil or b, a and true or b)
print(not a == b, not a ~= b, not a < b, not a == not b, (not a) == b)
print(a < b < t, a == b == t, a <= b ~= t, (a < b) == t)
print(type(a) == "str", "Vector3" ~= typeof(a), type(a) == "any", typeof(a) == "any", type(a) == "buffer")
print(typeof(a) == "integer", typeof(a) == "userdata")
