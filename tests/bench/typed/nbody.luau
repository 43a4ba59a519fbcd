--!strict
-- Five bodies under gravity: floating-point arithmetic on the fields of records.
type Body = { x: number, y: number, z: number, vx: number, vy: number, vz: number, mass: number }

local function orbiting(radius: number, angle: number, mass: number): Body
	local speed = math.sqrt(40 / radius)
	local cos, sin = math.cos(angle), math.sin(angle)
	return { x = radius * cos, y = radius * sin, z = radius / 50, vx = -speed * sin, vy = speed * cos, vz = 0, mass = mass }
end

local function advance(bodies: { Body }, dt: number)
	local count = #bodies
	for i = 1, count do
		local a = bodies[i]
		for j = i + 1, count do
			local b = bodies[j]
			local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
			local squared = dx * dx + dy * dy + dz * dz
			local pull = dt / (squared * math.sqrt(squared))
			a.vx -= dx * b.mass * pull
			a.vy -= dy * b.mass * pull
			a.vz -= dz * b.mass * pull
			b.vx += dx * a.mass * pull
			b.vy += dy * a.mass * pull
			b.vz += dz * a.mass * pull
		end
	end
	for _, body in bodies do
		body.x += dt * body.vx
		body.y += dt * body.vy
		body.z += dt * body.vz
	end
end

local function energy(bodies: { Body }): number
	local total = 0
	for i, a in bodies do
		total += 0.5 * a.mass * (a.vx * a.vx + a.vy * a.vy + a.vz * a.vz)
		for j = i + 1, #bodies do
			local b = bodies[j]
			local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
			total -= a.mass * b.mass / math.sqrt(dx * dx + dy * dy + dz * dz)
		end
	end
	return total
end

local STEPS = 1250000
local bodies: { Body } = {
	{ x = 0, y = 0, z = 0, vx = 0, vy = 0, vz = 0, mass = 40 },
	orbiting(5, 0, 0.04),
	orbiting(9.5, 2, 0.011),
	orbiting(19, 4, 0.0017),
	orbiting(30, 5, 0.002),
}
print(string.format("%.9f", energy(bodies)))
for _ = 1, STEPS do
	advance(bodies, 0.01)
end
print(string.format("%.9f", energy(bodies)))
