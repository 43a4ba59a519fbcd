--!strict
-- Every kind of statement and expression, without types.
local count, label = 0x1F + 0b101 + 1_000.5e-3, "tab\t\x41\u{e9}\065\z
    joined"
const LIMIT, BIG = 10, 9007199254740993i
const function twice(f, ...)
    return f(...), (f(...))
end

local Queue = { items = {}, ["size"] = 0; 1, 2, push = function(self) end, }

function Queue.items.clear() end

@native @[checked, deprecated { use = "drain", reason = [[slow]] }]
function Queue:pop(index)
    local item = self.items[index or #self.items]
    self.size -= 1
    return if item then item elseif not index then -1 else nil
end

--[==[ a comment with ]] inside ]==]
for i = 1, LIMIT, 2 do
    if i % 3 == 0 and i ~= 9 then
        continue
    elseif i >= 7 or i // 2 <= 0 then
        break
    else
        label ..= `item {i} of {({ LIMIT })[1]}`
    end
end

for key, value in pairs(Queue) do
    count, Queue[key] = count + 2 ^ -value * 3, nil;
    (print)(key .. ":" .. value, `plain`, `\{{`{key}`}}`)
end

repeat
    local done = count > 5
    if count < 0 then continue end
    local unused = [=[
text]=]
    count //= 2
until done

while true do
    do Queue:pop "front" :close { quietly = true } end
    local type, continue, export = @native function() end, 1, 2
    continue += 1
    type(export)
    break
end
return twice(Queue.pop, ...)
