--!strict
-- Finds the shortest way through a maze. The required module is compiled into the same executable.
local Queue = require("./queue")

local MAZE = {
	"#####################",
	"#S    #       #     #",
	"# ### # ##### # ### #",
	"#   #   #   #   #   #",
	"### ##### # ##### ###",
	"#         #     #  E#",
	"#####################",
}
local STEPS = { vector.create(1, 0), vector.create(0, 1), vector.create(-1, 0), vector.create(0, -1) }

local function cellAt(place: vector): string
	return MAZE[place.y]:sub(place.x, place.x)
end

-- Vectors are values, so they work as table keys.
local function shortestPath(start: vector): { [vector]: boolean }?
	local cameFrom = { [start] = start }
	local frontier: Queue.Queue<vector> = Queue.new()
	local place: vector? = start
	while place do
		if cellAt(place) == "E" then
			local path = {}
			local back = cameFrom[place]
			while back ~= start do
				path[back] = true
				back = cameFrom[back]
			end
			return path
		end
		for _, step in STEPS do
			local neighbour = place + step
			if cellAt(neighbour) ~= "#" and not cameFrom[neighbour] then
				cameFrom[neighbour] = place
				frontier:push(neighbour)
			end
		end
		place = frontier:pop()
	end
	return nil
end

local path = assert(shortestPath(vector.create(2, 2)), "there is no way out")
for y, row in MAZE do
	local drawn = row:gsub("() ", function(x: any)
		return if path[vector.create(x, y)] then "." else " "
	end)
	print(drawn)
end
