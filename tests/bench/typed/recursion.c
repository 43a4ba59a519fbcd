// recursion.luau in C.
#include <stdio.h>

static double fibonacci(double n) {
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static double takeuchi(double x, double y, double z) {
    return y >= x ? z : takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y));
}

static double ackermann(double m, double n) {
    return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

int main(void) {
    printf("%.0f\t%.0f\t%.0f\n", fibonacci(35), takeuchi(27, 18, 9), ackermann(3, 9));
}
