local aliases = {}
for version = 1, 2 do
	aliases[`V{version}`] = string.format("./v%d", math.floor(version))
end
return { luau = { languagemode = "strict", aliases = aliases } }
