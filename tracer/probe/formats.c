#include "tracer/probe/formats.h"

#include "tracer/probe/call_values.h"
#include "tracer/probe/spans.h"

uint64_t text_length(const struct capture *capture, uint64_t address, uint64_t most)
{
    struct text_cursor text = text_at(capture, address);
    uint64_t length = 0;
    while (length < most && text_next(&text))
        length++;
    return length;
}

struct format_conversion {
    uint8_t letter; // 0 at the end of the format
    unsigned stars, longs, shorts;
    uint64_t width;
    bool has_precision, is_unusual, is_long_double;
};

static bool is_float(uint8_t letter)
{
    letter |= 0x20;
    return letter == 'a' || letter == 'e' || letter == 'f' || letter == 'g';
}

// Returns false if the byte is no flag, width or length.
static bool take_modifier(struct format_conversion *conversion, uint8_t byte)
{
    if (byte >= '0' && byte <= '9')
        conversion->width = conversion->width * 10 + byte - '0';
    else if (byte == 'l' || byte == 'z' || byte == 'Z' || byte == 'j' || byte == 't')
        conversion->longs++;
    else if (byte == 'L' || byte == 'q')
        conversion->is_long_double = true;
    else if (byte == 'h')
        conversion->shorts++;
    else if (byte == '*')
        conversion->stars++;
    else if (byte == '.')
        conversion->has_precision = true;
    else if (byte == '$' || byte == 'w')
        conversion->is_unusual = true;
    else
        return byte == '-' || byte == '+' || byte == ' ' || byte == '#' || byte == '\'' ||
               byte == 'I';
    return true;
}

static struct format_conversion next_conversion(struct text_cursor *format)
{
    for (uint8_t byte; (byte = text_next(format));) {
        struct format_conversion conversion = { 0 };
        while (byte == '%' && take_modifier(&conversion, conversion.letter = text_next(format)))
            continue;
        if (byte == '%' && conversion.letter != '%')
            return conversion;
    }
    return (struct format_conversion){ 0 };
}

// A %s with a precision is not reported as used, since printf() may not read it at all.
bool format_add_printed_spans(struct capture *capture, unsigned number, bool has_list)
{
    struct text_cursor format = text_at(capture, call_argument(capture, number));
    bool knows_places = !has_list;
    unsigned floats = 0;
    for (struct format_conversion next; (next = next_conversion(&format)).letter;) {
        if (next.letter == 'n')
            return false;
        floats += is_float(next.letter);
        knows_places &=
            !next.is_unusual && !next.is_long_double && floats <= FLOAT_ARGUMENT_REGISTERS;
        number += next.stars + (!is_float(next.letter) && next.letter != 'm');
        if (knows_places && next.letter == 's' && !next.has_precision)
            span_add(capture, SPAN_USED, call_argument(capture, number), 0);
    }
    return true;
}

static void skip_set(struct text_cursor *format)
{
    uint8_t byte = text_next(format);
    byte = byte == '^' ? text_next(format) : byte;
    while (byte && (byte = text_next(format)) != ']')
        continue;
}

// 0 if that is not known.
static uint64_t scanned_size(const struct capture *capture, struct format_conversion conversion,
                             uint64_t target)
{
    uint8_t letter = conversion.letter;
    if (letter == 's' || letter == '[' || letter == 'c')
        return conversion.longs ? 0
               : letter != 'c'  ? text_length(capture, target, UINT64_MAX) + 1
                                : conversion.width + !conversion.width;
    if (is_float(letter))
        return conversion.is_long_double || conversion.longs > 1 ? LONG_DOUBLE_BYTES
               : conversion.longs                                ? sizeof(double)
                                                                 : sizeof(float);
    if (letter == 'p')
        return sizeof(uint64_t);
    if (letter != 'd' && letter != 'i' && letter != 'u' && letter != 'o' && (letter | 0x20) != 'x')
        return 0;
    return conversion.longs || conversion.is_long_double ? sizeof(uint64_t)
                                                         : sizeof(int) >> conversion.shorts;
}

bool format_add_scanned_spans(struct capture *capture, unsigned number)
{
    struct text_cursor format = text_at(capture, call_argument(capture, number));
    int32_t left = (int32_t)call_result(capture);
    for (struct format_conversion next; (next = next_conversion(&format)).letter;) {
        if (next.letter == '[')
            skip_set(&format);
        if (next.is_unusual || next.letter == 'n' || next.letter == 'm')
            return false;
        if (next.stars || left-- <= 0)
            continue;
        uint64_t target = call_argument(capture, ++number),
                 size = scanned_size(capture, next, target);
        if (!size || !span_add_bytes(capture, SPAN_WRITTEN, target, size))
            return false;
    }
    return true;
}
