#include "base/utf8.h"

#include <stdbool.h>

static bool is_continuation(char byte)
{
    return (byte & 0xc0) == 0x80;
}

static size_t announced_length(unsigned char lead)
{
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    return 2 + (lead >= 0xe0) + (lead >= 0xf0);
}

size_t utf8_length(const char *bytes, size_t size)
{
    size_t length = size ? announced_length(bytes[0]) : 0;
    if (length < 2 || length > size)
        return length == 1;
    for (size_t i = 1; i < length; i++)
        if (!is_continuation(bytes[i]))
            return 0;
    unsigned char lead = bytes[0], second = bytes[1];
    bool overlong = (lead == 0xe0 && second < 0xa0) || (lead == 0xf0 && second < 0x90);
    bool surrogate = lead == 0xed && second > 0x9f;
    bool too_high = lead == 0xf4 && second > 0x8f;
    return overlong || surrogate || too_high ? 0 : length;
}

size_t utf8_whole_prefix(const char *bytes, size_t size)
{
    for (size_t tail = 1; tail <= 3 && tail <= size; tail++)
        if (!is_continuation(bytes[size - tail]))
            return announced_length(bytes[size - tail]) > tail ? size - tail : size;
    return size;
}

static bool is_control(const unsigned char *character, size_t length)
{
    if (length == 1)
        return character[0] < 0x20 || character[0] == 0x7f;
    return character[0] == 0xc2 && character[1] < 0xa0;
}

void utf8_add_printable(struct buffer *out, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        size_t length = utf8_length(bytes + at, size - at);
        if (length && !is_control((const unsigned char *)bytes + at, length)) {
            buffer_add(out, bytes + at, length);
            at += length;
            continue;
        }
        unsigned char byte = bytes[at++];
        if (byte == '\n')
            buffer_add_string(out, "\\n");
        else if (byte == '\t')
            buffer_add_string(out, "\\t");
        else if (byte == '\r')
            buffer_add_string(out, "\\r");
        else
            buffer_format(out, "\\x%02X", byte);
    }
}

static int hex_digit(char digit)
{
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    return digit >= 'A' && digit <= 'F' ? digit - 'A' + 10 : -1;
}

unsigned char utf8_spelt_byte(const char *text, size_t size)
{
    if (size < UTF8_SPELT_SIZE || text[0] != '\\' || text[1] != 'x')
        return 0;
    int high = hex_digit(text[2]), low = hex_digit(text[3]);
    return high >= 8 && low >= 0 ? (unsigned char)(high << 4 | low) : 0;
}

void utf8_shorten(struct buffer *out, size_t start, size_t most)
{
    if (out->size - start <= most)
        return;
    out->size = start + utf8_whole_prefix(out->bytes + start, most - 1);
    buffer_add_string(out, "…");
}
