require("./uses_types")

export type Name = string
