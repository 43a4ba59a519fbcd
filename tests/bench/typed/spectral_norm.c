// spectral_norm.luau in C.
#include <math.h>
#include <stdio.h>

enum { SIZE = 2000 };

static double entry(double i, double j) {
    double diagonal = i + j - 2;
    return 1 / (diagonal * (diagonal + 1) / 2 + i);
}

static void multiply(const double *input, double *output) {
    for (int i = 1; i <= SIZE; i++) {
        double sum = 0;
        for (int j = 1; j <= SIZE; j++) sum += entry(i, j) * input[j - 1];
        output[i - 1] = sum;
    }
}

static void multiply_transposed(const double *input, double *output) {
    for (int i = 1; i <= SIZE; i++) {
        double sum = 0;
        for (int j = 1; j <= SIZE; j++) sum += entry(j, i) * input[j - 1];
        output[i - 1] = sum;
    }
}

int main(void) {
    static double u[SIZE], v[SIZE], scratch[SIZE];
    for (int i = 0; i < SIZE; i++) u[i] = 1;
    for (int round = 0; round < 10; round++) {
        multiply(u, scratch);
        multiply_transposed(scratch, v);
        multiply(v, scratch);
        multiply_transposed(scratch, u);
    }
    double uv = 0, vv = 0;
    for (int i = 0; i < SIZE; i++) {
        uv += u[i] * v[i];
        vv += v[i] * v[i];
    }
    printf("%.12f\n", sqrt(uv / vv));
}
