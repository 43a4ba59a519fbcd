// nbody.luau in C.
#include <math.h>
#include <stdio.h>

typedef struct {
    double x, y, z, vx, vy, vz, mass;
} Body;

static Body orbiting(double radius, double angle, double mass) {
    double speed = sqrt(40 / radius), c = cos(angle), s = sin(angle);
    return (Body){radius * c, radius * s, radius / 50, -speed * s, speed * c, 0, mass};
}

static void advance(Body *bodies, int count, double dt) {
    for (Body *a = bodies; a < bodies + count; a++) {
        for (Body *b = a + 1; b < bodies + count; b++) {
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            double squared = dx * dx + dy * dy + dz * dz;
            double pull = dt / (squared * sqrt(squared));
            a->vx -= dx * b->mass * pull;
            a->vy -= dy * b->mass * pull;
            a->vz -= dz * b->mass * pull;
            b->vx += dx * a->mass * pull;
            b->vy += dy * a->mass * pull;
            b->vz += dz * a->mass * pull;
        }
    }
    for (Body *body = bodies; body < bodies + count; body++) {
        body->x += dt * body->vx;
        body->y += dt * body->vy;
        body->z += dt * body->vz;
    }
}

static double energy(const Body *bodies, int count) {
    double total = 0;
    for (const Body *a = bodies; a < bodies + count; a++) {
        total += 0.5 * a->mass * (a->vx * a->vx + a->vy * a->vy + a->vz * a->vz);
        for (const Body *b = a + 1; b < bodies + count; b++) {
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            total -= a->mass * b->mass / sqrt(dx * dx + dy * dy + dz * dz);
        }
    }
    return total;
}

int main(void) {
    Body bodies[] = {{.mass = 40}, orbiting(5, 0, 0.04), orbiting(9.5, 2, 0.011), orbiting(19, 4, 0.0017),
                     orbiting(30, 5, 0.002)};
    printf("%.9f\n", energy(bodies, 5));
    for (int step = 0; step < 1250000; step++) advance(bodies, 5, 0.01);
    printf("%.9f\n", energy(bodies, 5));
}
