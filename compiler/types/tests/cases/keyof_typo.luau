--!strict
type User = { id: number, name: string }
local function sortBy(key: keyof<User>)
	print(key)
end
sortBy("nmae") -- error: Type '"nmae"' could not be converted into '"id" | "name"'
