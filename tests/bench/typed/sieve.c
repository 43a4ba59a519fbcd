// sieve.luau in C.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long count_primes(long limit, long *largest) {
    bool *composite = calloc(limit + 1, sizeof *composite);
    long count = 0;
    for (long candidate = 2; candidate <= limit; candidate++) {
        if (composite[candidate]) continue;
        count++;
        *largest = candidate;
        for (long multiple = candidate * candidate; multiple <= limit; multiple += candidate) composite[multiple] = true;
    }
    free(composite);
    return count;
}

int main(void) {
    long checksum = 0, largest = 0;
    for (int round = 1; round <= 240; round++) {
        checksum += count_primes(100000 + round, &largest);
        checksum += largest;
    }
    printf("%ld\n", checksum);
}
