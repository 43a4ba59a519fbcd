--!strict
-- Particles that swirl and bounce off a sphere: vector arithmetic, with vectors stored in tables.
type Particle = { position: vector, velocity: vector }

local GRAVITY = vector.create(0, -9.75, 0)
local AXIS = vector.create(0, 0.25, 0)

local function step(particles: { Particle }, dt: number): number
	local bounces = 0
	for _, particle in particles do
		local velocity = particle.velocity + (GRAVITY + vector.cross(AXIS, particle.velocity)) * dt
		local position = particle.position + velocity * dt
		if vector.dot(position, position) > 100 then
			local normal = vector.normalize(position)
			velocity -= normal * (2 * vector.dot(velocity, normal))
			position = particle.position
			bounces += 1
		end
		particle.position, particle.velocity = position, velocity
	end
	return bounces
end

local particles: { Particle } = {}
for i = 1, 1000 do
	local position = vector.create(i % 7 - 3, i % 5 - 2, i % 11 - 5)
	table.insert(particles, { position = position, velocity = vector.create(i % 3, i % 13 / 4, -(i % 4)) })
end

local STEPS = 30000
local bounces = 0
for _ = 1, STEPS do
	bounces += step(particles, 1 / 128)
end
local spread = 0
for _, particle in particles do
	spread += vector.magnitude(particle.position)
end
print(bounces, string.format("%.3f", spread))
