-- Every form of export.
export local hits, misses: number = 0, 0
export const NAME = "cache"
export type Key = string

@native
export function record(found: boolean)
    if found then
        hits += 1
    else
        misses += 1
    end
    return hits
end

local DEBUG = false
repeat
    if DEBUG then continue end
    local total = record(true)
until total > 3

@[deprecated({ reason = "unused" })] local function reset()
    hits, misses = 0, 0
end
export local late
