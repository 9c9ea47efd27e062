#include "values/decode/scalars.h"

#include "base/buffer.h"
#include "model/number_text.h"

typedef unsigned __int128 wide;

void value_set_text(struct value *out, enum value_kind kind, const char *text)
{
    out->kind = kind;
    out->text = text;
    out->count = (uint32_t)strlen(text);
    out->garbage = NULL;
}

void value_set_absent(struct value *out, enum absence absence, const char *text)
{
    value_set_text(out, VALUE_ERROR, text);
    out->absence = absence;
}

static void set_integer(struct arena *arena, wide number, bool is_signed, struct value *out)
{
    out->negative = is_signed && (__int128)number < 0;
    wide magnitude = out->negative ? -number : number;
    if (magnitude <= (wide)INT64_MAX + out->negative) {
        out->kind = VALUE_INT;
        out->integer = (int64_t)number;
        out->negative = false;
        return;
    }
    char *digit = (char *)arena_alloc(arena, sizeof(magnitude)) + sizeof(magnitude);
    for (; magnitude; magnitude >>= 8, out->count++)
        *--digit = (char)magnitude;
    out->kind = VALUE_BIG_INT;
    out->text = digit;
}

// Single bits, and names for sets of them. 0, 1, 2 and 3 only happen to look like that.
static bool is_flag_set(const struct debug_type *type)
{
    uint64_t bits = 0, all = 0, highest = 0;
    bool has_zero = false;
    for (size_t i = 0; i < type->enumerator_count; i++) {
        uint64_t value = type->enumerators[i].value;
        bits |= value & (value - 1) ? 0 : value;
        all |= value;
        has_zero |= !value;
        highest = value > highest ? value : highest;
    }
    bool counts_up = highest == type->enumerator_count - has_zero && (has_zero || highest > 2);
    return all == bits && bits & (bits - 1) && !counts_up;
}

static bool set_flags(struct arena *arena, const struct debug_type *type, uint64_t number,
                      struct value *out)
{
    AUTO_BUFFER struct buffer text = { 0 };
    for (size_t i = 0; i < type->enumerator_count; i++) {
        uint64_t value = type->enumerators[i].value;
        if (!(value & (value - 1)) && number & value) {
            buffer_format(&text, "%s%s", text.size ? " | " : "", type->enumerators[i].name);
            number &= ~value;
        }
    }
    if (!text.size)
        return false;
    if (number)
        buffer_format(&text, " | %#lx", number);
    value_set_text(out, VALUE_RAW, arena_string(arena, buffer_string(&text)));
    return true;
}

static bool set_enumerator(struct arena *arena, const struct debug_type *type, wide number,
                           struct value *out)
{
    for (size_t i = 0; i < type->enumerator_count; i++) {
        if (type->enumerators[i].value == (uint64_t)number) {
            value_set_text(out, VALUE_RAW, type->enumerators[i].name);
            return true;
        }
    }
    return number <= UINT64_MAX && is_flag_set(type) &&
           set_flags(arena, type, (uint64_t)number, out);
}

// The lowest `bits` of `number` are the value.
static void set_bits(struct arena *arena, const struct debug_type *type, wide number, unsigned bits,
                     struct value *out)
{
    bool is_signed = type->kind == DEBUG_SIGNED || type->is_signed;
    number <<= 128 - bits;
    number = is_signed ? (wide)((__int128)number >> (128 - bits)) : number >> (128 - bits);
    if (type->kind == DEBUG_ENUM && type->size <= sizeof(uint64_t) &&
        set_enumerator(arena, type, number, out))
        return;
    set_integer(arena, number, is_signed, out);
    if (type->kind == DEBUG_BOOL && number <= 1) // any other is garbage, and shown as it is
        out->kind = VALUE_BOOL;
}

static char *float_bytes_text(char *text, const struct debug_type *type, const uint8_t *bytes)
{
    union {
        uint16_t half;
        float single;
        double twice;
        long double extended;
    } number = { .extended = 0 };
    memcpy(&number, bytes, type->size);
    if (type->kind == DEBUG_X87)
        return long_double_text(text, number.extended);
    switch (type->size) {
    case sizeof(number.half):
        return half_text(text, number.half);
    case sizeof(number.single):
        return float_text(text, number.single);
    case sizeof(number.twice):
        return double_text(text, number.twice);
    default:
        return quad_text(text, bytes);
    }
}

uint32_t character_text(uint32_t code, char text[4])
{
    static const uint8_t first_marks[] = { 0, 0, 0xc0, 0xe0, 0xf0 };
    if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
        return 0;
    uint32_t size = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (uint32_t i = size - 1; i; i--, code >>= 6)
        text[i] = (char)(0x80 | (code & 0x3f));
    text[0] = (char)(first_marks[size] | code);
    return size;
}

static void set_character(struct arena *arena, const uint8_t *bytes, struct value *out)
{
    uint32_t code;
    memcpy(&code, bytes, sizeof(code));
    char *text = arena_alloc(arena, sizeof(code));
    out->kind = VALUE_STRING;
    out->text = text;
    out->count = character_text(code, text);
    if (!out->count)
        value_set_text(out, VALUE_ERROR, "<invalid>");
}

void scalar_read(struct arena *arena, const struct debug_type *type, const uint8_t *bytes,
                 struct value *out)
{
    uint64_t size = type->size;
    uint8_t reversed[sizeof(wide)] = { 0 };
    if (type->is_big_endian && size <= sizeof(reversed)) {
        for (uint64_t i = 0; i < size; i++)
            reversed[i] = bytes[size - 1 - i];
        bytes = reversed;
    }
    if (!size || size > sizeof(wide) || size & (size - 1) ||
        (type->kind == DEBUG_FLOAT && size == 1)) {
        value_set_text(out, VALUE_ERROR, "<unknown type>");
    } else if (type->kind == DEBUG_FLOAT || type->kind == DEBUG_X87) {
        char *text = arena_alloc(arena, NUMBER_TEXT_SIZE);
        // Readers keep a Float in a double, so wider ones go as text.
        out->kind = size > sizeof(double) ? VALUE_RAW : VALUE_FLOAT;
        out->text = text;
        out->count = (uint32_t)(float_bytes_text(text, type, bytes) - text);
    } else if (type->is_unicode && size == sizeof(uint32_t)) {
        set_character(arena, bytes, out);
    } else if (type->kind == DEBUG_SIGNED && size == sizeof(int32_t)) {
        int32_t number;
        memcpy(&number, bytes, sizeof(number));
        out->kind = VALUE_INT;
        out->integer = number;
    } else if (size == sizeof(int64_t) &&
               (type->kind == DEBUG_SIGNED ||
                (type->kind == DEBUG_UNSIGNED && bytes[size - 1] < 0x80))) {
        out->kind = VALUE_INT;
        memcpy(&out->integer, bytes, sizeof(int64_t));
    } else {
        wide number = 0;
        memcpy(&number, bytes, size);
        set_bits(arena, type, number, (unsigned)size * 8, out);
    }
}

static wide bits_from_bottom(const struct debug_member *member, const uint8_t *bytes)
{
    wide number = bytes[0] >> member->bit_offset;
    for (unsigned bit = 8 - member->bit_offset; bit < member->bit_size; bit += 8)
        number |= (wide) * ++bytes << bit;
    return number;
}

static wide bits_from_top(const struct debug_member *member, const uint8_t *bytes)
{
    wide number = 0;
    for (unsigned bit = member->bit_offset; bit < member->bit_offset + member->bit_size; bit++)
        number = number << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1);
    return number;
}

void scalar_read_bits(struct arena *arena, const struct debug_member *member, const uint8_t *bytes,
                      struct value *out)
{
    if (member->bit_size > 128) {
        value_set_text(out, VALUE_ERROR, "<unknown type>");
        return;
    }
    wide number = member->type->is_big_endian ? bits_from_top(member, bytes)
                                              : bits_from_bottom(member, bytes);
    set_bits(arena, member->type, number, member->bit_size, out);
}
