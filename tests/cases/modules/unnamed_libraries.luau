-- The parts of the runtime that are linked on demand are all there for a program that can look them up by any name.
for _, name in { "MATH", "OS", "REQUIRE" } do
	print(type(_G[name:lower()]))
end
