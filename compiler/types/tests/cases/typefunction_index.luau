--!strict
type User = { id: number, name: string }
local id: index<User, "id"> = "4" -- error: Type 'string' could not be converted into 'number'
print(id)
