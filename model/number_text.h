// Numbers as decimal text. Each function writes at most NUMBER_TEXT_SIZE bytes, adds no NUL, and
// returns the end of what it wrote.
#pragma once
#include <stdint.h>

enum { NUMBER_TEXT_SIZE = 64 };

char *unsigned_text(char *out, uint64_t number);
char *signed_text(char *out, int64_t number);
char *hex_text(char *out, uint64_t number); // with 0x in front

// The shortest text that reads back as the same number of that type: a JSON number that has a
// point or an exponent, or NaN, inf or -inf.
char *float_text(char *out, float number);
char *double_text(char *out, double number);
char *long_double_text(char *out, long double number);
char *half_text(char *out, uint16_t bits);          // IEEE binary16
char *quad_text(char *out, const uint8_t bits[16]); // IEEE binary128, little-endian
