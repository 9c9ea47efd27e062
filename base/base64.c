#include "base/base64.h"

#include <string.h>

bool base64_decode(const char *text, size_t letters, char *out, size_t *size)
{
    static const char ALPHABET[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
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
