// matrix_multiply.luau in C.
#include <stdio.h>
#include <stdlib.h>

static double **zeros(int size) {
    double **matrix = malloc(size * sizeof *matrix);
    for (int i = 0; i < size; i++) matrix[i] = calloc(size, sizeof **matrix);
    return matrix;
}

static void release(double **matrix, int size) {
    for (int i = 0; i < size; i++) free(matrix[i]);
    free(matrix);
}

static double **generate(int size, int seed) {
    double **matrix = zeros(size);
    for (int i = 1; i <= size; i++) {
        for (int j = 1; j <= size; j++) matrix[i - 1][j - 1] = ((i * seed + j * 7) % 23 - 11) / 16.0;
    }
    return matrix;
}

static double **multiply(double **a, double **b, int size) {
    double **product = zeros(size);
    for (int i = 0; i < size; i++) {
        double *left = a[i], *row = product[i];
        for (int k = 0; k < size; k++) {
            double factor = left[k], *right = b[k];
            for (int j = 0; j < size; j++) row[j] += factor * right[j];
        }
    }
    return product;
}

int main(void) {
    const int size = 300;
    double checksum = 0;
    for (int round = 1; round <= 5; round++) {
        double **a = generate(size, round), **b = generate(size, round + 3), **product = multiply(a, b, size);
        for (int i = 0; i < size; i++) checksum += product[i][i] + product[i][0] * (i + 1);
        release(a, size);
        release(b, size);
        release(product, size);
    }
    printf("%.6f\n", checksum);
}
