#include "reader/decode/numbers.h"

#include "base/base64.h"

#include <ctype.h>

// Printing an integer takes time that grows with the square of its size.
enum { MAX_INTEGER_BYTES = 4096 };

static void set_magnitude(struct value *value, const char *bytes, size_t size)
{
    for (; size && !*bytes; size--)
        bytes++;
    value->kind = VALUE_BIG_INT;
    value->text = bytes;
    value->count = (uint32_t)size;
}

static void decode_long_digits(struct decoding *decoding, const char *digits, size_t count,
                               struct value *value)
{
    size_t size = count / 2 + 1;
    unsigned char *bytes = arena_zeroed(decoding->arena, size, 1);
    for (size_t i = 0; i < count; i++) {
        unsigned carry = (unsigned)(digits[i] - '0');
        for (size_t place = size; place--; carry >>= 8) {
            carry += bytes[place] * 10U;
            bytes[place] = (unsigned char)carry;
        }
    }
    set_magnitude(value, (const char *)bytes, size);
}

static size_t count_digits(const char *text, const char *end)
{
    size_t count = 0;
    while (text + count < end && isdigit((unsigned char)text[count]))
        count++;
    return count;
}

void decode_integer(struct decoding *decoding, const struct json_node *number, struct value *value)
{
    bool is_negative = number->size && number->text[0] == '-';
    const char *digits = number->text + is_negative;
    size_t count = number->size - is_negative;
    uint64_t magnitude;
    if (digits_to_number(digits, count, &magnitude) &&
        magnitude <= (uint64_t)INT64_MAX + is_negative) {
        value->kind = VALUE_INT;
        value->integer = (int64_t)(is_negative ? -magnitude : magnitude);
    } else if (!count || count_digits(digits, digits + count) < count) {
        decoding_fail(decoding, "\"i\" must be an integer, not %.*s",
                      QUOTED(number->text, number->size));
    } else if (count / 2 > MAX_INTEGER_BYTES) {
        decoding_fail(decoding, "an integer has more than %d digits", 2 * MAX_INTEGER_BYTES);
    } else {
        decode_long_digits(decoding, digits, count, value);
        value->negative = is_negative;
    }
}

void decode_base64_integer(struct decoding *decoding, const struct json_node *string,
                           struct value *value)
{
    char *bytes = arena_alloc(decoding->arena, string->size);
    size_t size;
    if (!base64_decode(string->text, string->size, bytes, &size)) {
        decoding_fail(decoding, "a BigInt's \"b\" is not base64");
        return;
    }
    if (size > MAX_INTEGER_BYTES)
        decoding_fail(decoding, "an integer has more than %d bytes", MAX_INTEGER_BYTES);
    set_magnitude(value, bytes, size);
}

bool is_float_text(const char *text, size_t size)
{
    const char *end = text + size;
    if (size == 3 && memcmp(text, "NaN", 3) == 0)
        return true;
    text += size && *text == '-';
    if (end - text == 3 && memcmp(text, "inf", 3) == 0)
        return true;
    size_t digits = count_digits(text, end);
    if (!digits || (digits > 1 && *text == '0'))
        return false;
    text += digits;
    if (text < end && *text == '.') {
        digits = count_digits(++text, end);
        text += digits;
    }
    if (digits && text < end && (*text == 'e' || *text == 'E')) {
        text++;
        text += text < end && (*text == '+' || *text == '-');
        digits = count_digits(text, end);
        text += digits;
    }
    return digits && text == end;
}
