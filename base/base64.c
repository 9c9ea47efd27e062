#include "base/base64.h"

#include "base/alloc.h"

#include <stdint.h>
#include <string.h>

static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void base64_add(struct buffer *out, const void *bytes, size_t size)
{
    const unsigned char *next = bytes;
    for (size_t done = 0; done < size; done += 3) {
        size_t count = MIN(size - done, 3);
        char letters[] = "====";
        uint32_t group = 0;
        for (size_t i = 0; i < count; i++)
            group |= (uint32_t)next[done + i] << (16 - 8 * i);
        for (size_t i = 0; i <= count; i++)
            letters[i] = ALPHABET[group >> (18 - 6 * i) & 63];
        buffer_add(out, letters, 4);
    }
}

bool base64_decode(const char *text, size_t letters, char *out, size_t *size)
{
    for (int padding = 0; padding < 2 && letters && text[letters - 1] == '='; padding++)
        letters--;
    unsigned bits = 0, bit_count = 0;
    *size = 0;
    for (size_t i = 0; i < letters; i++) {
        const char *letter = memchr(ALPHABET, text[i], sizeof(ALPHABET) - 1);
        if (!letter)
            return false;
        bits = bits << 6 | (unsigned)(letter - ALPHABET);
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            out[(*size)++] = (char)(bits >> bit_count);
        }
    }
    return true;
}
