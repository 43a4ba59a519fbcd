// mandelbrot.luau in C.
#include <stdio.h>

static int escape_time(double cx, double cy, int limit) {
    double x = 0, y = 0;
    for (int step = 1; step <= limit; step++) {
        double xx = x * x, yy = y * y;
        if (xx + yy > 4) return step;
        y = 2 * x * y + cy;
        x = xx - yy + cx;
    }
    return 0;
}

int main(void) {
    const int size = 2000;
    long inside = 0, steps = 0;
    for (int row = 0; row < size; row++) {
        for (int column = 0; column < size; column++) {
            int time = escape_time(3.0 * column / size - 2, 3.0 * row / size - 1.5, 100);
            steps += time;
            inside += time == 0;
        }
    }
    printf("%ld\t%ld\n", inside, steps);
}
