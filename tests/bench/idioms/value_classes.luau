-- Particles that are moved with a small immutable class and its operators.
local Vec = {}
Vec.__index = Vec
function Vec.new(x, y)
	return setmetatable({ x = x, y = y }, Vec)
end
function Vec.__add(a, b)
	return Vec.new(a.x + b.x, a.y + b.y)
end
function Vec.__sub(a, b)
	return Vec.new(a.x - b.x, a.y - b.y)
end
function Vec.__mul(a, factor)
	return Vec.new(a.x * factor, a.y * factor)
end
function Vec:length()
	return math.sqrt(self.x * self.x + self.y * self.y)
end

local centre, particles = Vec.new(0, 0), {}
for i = 1, 1000 do
	particles[i] = { position = Vec.new(i % 37, i % 91), velocity = Vec.new(i % 5 - 2, i % 7 - 3) }
end
local distance = 0
for _ = 1, 3000 do
	for _, particle in particles do
		particle.velocity += (centre - particle.position) * 0.001
		particle.position += particle.velocity * 0.1
		distance += (particle.position - centre):length()
	end
end
print(string.format("%.6e", distance))
