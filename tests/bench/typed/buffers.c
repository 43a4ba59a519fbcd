// buffers.luau in C.
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { WIDTH = 512, HEIGHT = 512, SIZE = WIDTH * HEIGHT };

static void fill(uint8_t *image, uint32_t state) {
    for (int offset = 0; offset < SIZE; offset += 4) {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        memcpy(image + offset, &state, 4);
    }
}

static void blur(const uint8_t *source, uint8_t *target) {
    for (int y = 1; y < HEIGHT - 1; y++) {
        for (int x = 1; x < WIDTH - 1; x++) {
            int at = y * WIDTH + x;
            target[at] = (source[at - 1] + source[at + 1] + source[at - WIDTH] + source[at + WIDTH] + 4 * source[at]) / 8;
        }
    }
}

static uint32_t crc32(const uint8_t *data, const uint32_t *entries, uint32_t previous) {
    uint32_t crc = ~previous;
    for (int offset = 0; offset < SIZE; offset++) crc = entries[(crc ^ data[offset]) & 0xFF] ^ crc >> 8;
    return ~crc;
}

int main(void) {
    static uint8_t source[SIZE], target[SIZE];
    uint32_t entries[256], checksum = 0;
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (int bit = 0; bit < 8; bit++) value = value >> 1 ^ (value & 1 ? 0xEDB88320 : 0);
        entries[byte] = value;
    }
    for (int round = 1; round <= 120; round++) {
        fill(source, round);
        blur(source, target);
        checksum = crc32(target, entries, checksum);
    }
    printf("%08x\n", checksum);
}
