-- Every kind of type syntax.
local Shapes = require("./shapes")

type Id = number | string?
type Leading =
    | "left"
    | 'right'
    | true
type Both = & { x: number } & Shapes.Circle<Id>
export type Map<K, V = nil, Rest... = ...any> = { read [K]: V, write size: number; ["odd key"]: false }
type Packs<A... = (number, string), B... = A...> = (A...) -> B...
type List<T> = { read T }
type Callback = <T, U...>(first: T, { T }, ...Id) -> (T, U...)
type Curried = (number) -> (string) -> ()
type Uses = Map<(Id)?, (Id, Id), (), ...Id, (Id) -> Id> | List<> | (typeof(Shapes.unit))

export type function Keys(shape)
    local names = {}
    for name in shape:properties() do
        table.insert(names, name)
    end
    return types.unionof(table.unpack(names))
end

local function first<T, R...>(list: { T }, compare: ((T, T) -> boolean)?, ...: R...): (T?, R...)
    return list[1] :: T, ...
end

function Shapes:area(scale: number, ...: string): (number)?
    for index: number, side: typeof(scale) in self.sides do
        scale += (side :: any).length
    end
    return first<<number, (string)>>({ scale }), self:cast<<{ [Id]: Id }>>(), first<<>>
end

local pick: (choice: Id) -> ...Id = function(): (a: Id) -> nil end
