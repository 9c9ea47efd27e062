#include "model/value_text.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "model/extent.h"
#include "model/number_text.h"

#include <inttypes.h>

static void add_value(struct buffer *out, const struct value *value,
                      const struct value_style *style);

static void add_escaped(struct buffer *out, const char *character, size_t length, char quote)
{
    if (character[0] == quote || character[0] == '\\')
        buffer_add_byte(out, '\\');
    utf8_add_printable(out, character, length);
}

static void add_integer(struct buffer *out, const struct value *value, bool in_hex)
{
    char digits[NUMBER_TEXT_SIZE];
    uint64_t size = value->type && value->type->size ? MIN(value->type->size, sizeof(uint64_t))
                                                     : sizeof(uint64_t);
    if (in_hex)
        buffer_format(out, "0x%" PRIx64, (uint64_t)value->integer & UINT64_MAX >> (64 - 8 * size));
    else
        buffer_add(out, digits, (size_t)(signed_text(digits, value->integer) - digits));
    if (!value->type || value->type->kind != TYPE_CHAR)
        return;
    // A wide character's code is no byte.
    bool is_byte = value->type->size <= 1;
    if (value->integer < (is_byte ? INT8_MIN : 0) ||
        value->integer > (is_byte ? UINT8_MAX : INT8_MAX))
        return;
    char byte = (char)value->integer;
    buffer_add_string(out, " '");
    if (byte)
        add_escaped(out, &byte, 1, '\'');
    else
        buffer_add_string(out, "\\0");
    buffer_add_byte(out, '\'');
}

static void add_big_hex(struct buffer *out, const struct value *value)
{
    buffer_add_string(out, value->negative ? "-0x" : "0x");
    for (uint32_t i = 0; i < value->count; i++)
        buffer_format(out, i ? "%02x" : "%x", (unsigned char)value->text[i]);
}

static void add_big_integer(struct buffer *out, const struct value *value)
{
    AUTO_BUFFER struct buffer digits = { 0 }; // the lowest first
    buffer_add_byte(&digits, 0);
    for (uint32_t i = 0; i < value->count; i++) {
        unsigned carry = (unsigned char)value->text[i];
        for (size_t place = 0; place < digits.size; place++, carry /= 10) {
            carry += (unsigned char)digits.bytes[place] * 256U;
            digits.bytes[place] = (char)(carry % 10);
        }
        for (; carry; carry /= 10)
            buffer_add_byte(&digits, (char)(carry % 10));
    }
    if (value->negative)
        buffer_add_byte(out, '-');
    while (digits.size)
        buffer_add_byte(out, (char)('0' + digits.bytes[--digits.size]));
}

// Returns how many bytes it took.
static size_t add_character(struct buffer *out, const char *text, size_t size)
{
    if (utf8_spelt_byte(text, size)) { // it must look as the byte itself does
        buffer_add(out, text, UTF8_SPELT_SIZE);
        return UTF8_SPELT_SIZE;
    }
    size_t length = MAX(utf8_length(text, size), 1);
    add_escaped(out, text, length, '"');
    return length;
}

static void add_string(struct buffer *out, const struct value *value, size_t text_limit)
{
    size_t size = value->cut ? utf8_whole_prefix(value->text, value->count) : value->count;
    size_t at = 0;
    buffer_add_byte(out, '"');
    for (size_t shown = 0; at < size && (!text_limit || shown < text_limit); shown++)
        at += add_character(out, value->text + at, size - at);
    if (at < size)
        buffer_add_string(out, "…");
    else if (value->cut)
        buffer_add_string(out, "...");
    buffer_add_byte(out, '"');
}

static void add_sequence(struct buffer *out, const struct value *value, uint32_t count,
                         const struct value_style *style)
{
    buffer_add_byte(out, '[');
    enum { SHORTEST_FOLDED = 5 };
    uint32_t unset = 0;
    while (style->hides_fresh && unset < count && value_is_unset(&value->items[count - 1 - unset]))
        unset++;
    unset = unset < SHORTEST_FOLDED ? 0 : unset;
    for (uint32_t i = 0; i < count - unset; i++) {
        buffer_add_string(out, i ? ", " : "");
        add_value(out, &value->items[i], style);
    }
    if (unset)
        buffer_format(out, "%s<%" PRIu32 " unset>", count > unset ? ", " : "", unset);
    uint64_t omitted = value->omitted + value->count - count;
    if (omitted)
        buffer_format(out, "%s... %" PRIu64 " more", count ? ", " : "", omitted);
    buffer_add_byte(out, ']');
}

static void add_note(struct buffer *out, const struct value *note, const char *paint,
                     const struct value_style *style)
{
    if (paint && style->has_color)
        buffer_format(out, "\033[%sm", paint);
    utf8_add_printable(out, note->text, note->count);
    if (paint && style->has_color)
        buffer_add_string(out, "\033[0m");
}

static void add_last_seen(struct buffer *out, const struct value *value,
                          const struct value_style *style)
{
    buffer_add_string(out, "<last seen: ");
    add_value(out, value_last_seen(value), style);
    buffer_add_byte(out, '>');
}

static void add_new_block(struct buffer *out, const struct value *pointer)
{
    if (value_has_extent(pointer))
        buffer_format(out, "&<new block of %" PRIu64 ">", value_extent(pointer).length);
    else
        buffer_add_string(out, "&<new block>");
}

static void add_reference(struct buffer *out, const struct value *value,
                          const struct value_style *style)
{
    if (style->shows_addresses)
        buffer_format(out, "0x%" PRIx64 " ", value->address);
    buffer_add_byte(out, '&');
    if (style->most_elements && value_has_extent(value))
        add_sequence(out, value->items, MIN(value->items->count, style->most_elements), style);
    else
        add_value(out, value->items, style);
}

// A base class is a field that has the name of its type.
static bool repeats_name(const struct value *field, const char *name)
{
    return field->kind == VALUE_STRUCT && !field->is_fresh && name && field->type->label &&
           strcmp(field->type->label, name) == 0;
}

static void add_struct(struct buffer *out, const struct value *value, const char *label,
                       const struct value_style *style)
{
    const struct type *type = value->type;
    bool is_numbered = type->kind == TYPE_TUPLE ||
                       (type->label && value->count && strcmp(type->fields->name, "0") == 0);
    if (label)
        utf8_add_printable(out, label, strlen(label));
    buffer_add_string(out, is_numbered ? "(" : label ? " {" : "{");
    for (uint32_t i = 0; i < value->count; i++) {
        const char *name = type->fields[i].name;
        buffer_add_string(out, i ? ", " : "");
        if (name && *name && !is_numbered) {
            utf8_add_printable(out, name, strlen(name));
            buffer_add_string(out, ": ");
        }
        if (repeats_name(&value->items[i], name))
            add_struct(out, &value->items[i], NULL, style);
        else
            add_value(out, &value->items[i], style);
    }
    buffer_add_byte(out, is_numbered ? ')' : '}');
}

static void add_value(struct buffer *out, const struct value *value,
                      const struct value_style *style)
{
    if (value->is_fresh && style->hides_fresh) {
        add_new_block(out, value);
        return;
    }
    switch ((enum value_kind)value->kind) {
    case VALUE_NONE:
        buffer_add_string(out, value->type && value->type->kind == TYPE_NONE ? "void" : "NULL");
        break;
    case VALUE_INT:
        add_integer(out, value, style->in_hex);
        break;
    case VALUE_BIG_INT:
        (style->in_hex ? add_big_hex : add_big_integer)(out, value);
        break;
    case VALUE_BOOL:
        buffer_add_string(out, value->integer ? "true" : "false");
        break;
    case VALUE_STRING:
        add_string(out, value, style->text_limit);
        break;
    case VALUE_FLOAT:
    case VALUE_RAW:
        utf8_add_printable(out, value->text, value->count);
        break;
    case VALUE_ERROR:
        if (value_last_seen(value))
            add_last_seen(out, value, style);
        else
            add_note(out, value, value_paint(value), style);
        break;
    case VALUE_ADDRESS:
        buffer_format(out, "0x%" PRIx64, value->address);
        break;
    case VALUE_REFERENCE:
        add_reference(out, value, style);
        break;
    case VALUE_SEQUENCE:
        add_sequence(out, value, value->count, style);
        break;
    case VALUE_STRUCT:
        add_struct(out, value, value->type->label, style);
        break;
    case VALUE_OMITTED:
        buffer_add_string(out, "...");
        break;
    }
}

void value_text_styled(struct buffer *out, const struct value *value,
                       const struct value_style *style)
{
    size_t start = out->size;
    add_value(out, value, style);
    if (style->most_bytes)
        utf8_shorten(out, start, style->most_bytes);
}

void value_text(struct buffer *out, const struct value *value, size_t text_limit)
{
    value_text_styled(out, value, &(struct value_style){ .text_limit = text_limit });
}

const char *value_paint(const struct value *value)
{
    static const char *const PAINTS[] = { [ABSENCE_UNSET] = "2",
                                          [ABSENCE_FREED] = "31",
                                          [ABSENCE_RETURNED] = "31",
                                          [ABSENCE_PAST_END] = "33",
                                          [ABSENCE_UNRECORDED] = "2" };
    return PAINTS[value_absence(value->kind == VALUE_REFERENCE ? value->items : value)];
}
