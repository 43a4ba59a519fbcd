--!strict
-- Annotations, casts, singletons, unions, intersections and `typeof`.

local count: number = "three" -- error: Type 'string' could not be converted into 'number'
local name: string = nil -- error: Type 'nil' could not be converted into 'string'
local maybe: number? = nil
local sure: number = maybe -- error: Type 'number?' could not be converted into 'number'
local anything: any = 1
local text: string = anything
local opaque: unknown = 1
local fromOpaque: number = opaque -- error: Type 'unknown' could not be converted into 'number'
local impossible: never = 1 -- error: could not be converted into 'never'
local big: integer = 1i
local small: integer = 1 -- error: Type 'number' could not be converted into 'integer'

type Side = "left" | "right"
local side: Side = "left"
local up: Side = "up" -- error: Type '"up"' could not be converted into 'Side'
local wide: string = side
local narrow: Side = tostring(1) -- error: Type 'string' could not be converted into 'Side'
local chosen = "right"
local later: Side = chosen
local yes: true = false -- error: could not be converted into 'true'
local either: true | false = math.random() > 0.5

local mixed: number | string = 1
local neither: number | string = true -- error: could not be converted into 'number | string'
local part: number = mixed -- error: Type 'number | string' could not be converted into 'number'

type Named = { name: string }
type Aged = { age: number }
local person: Named & Aged = { name = "Ada", age = 36 }
local nameless: Named & Aged = { age = 36 } -- error: missing field 'name'
local onlyNamed: Named = person
local age: string = person.age -- error: Type 'number' could not be converted into 'string'

local cast = opaque :: number
local unrelated = count :: string -- error: Cannot cast 'number' into 'string' because the types are unrelated
local forced = (count :: any) :: string
local narrowed = mixed :: number

local origin = { x = 0, y = 0 }
type Point = typeof(origin)
local point: Point = { x = 1, y = 2 }
local flat: Point = { x = 1, y = "2" } -- error: could not be converted
local same: typeof(count) = "1" -- error: could not be converted into 'number'

local strange: Strange = 1 -- error: Unknown type 'Strange'
local foreign: nowhere.Type = 1 -- error: Unknown type 'nowhere.Type'
print(undefined) -- error: Unknown global 'undefined'
