#include "reader/check/spelling.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/utf8.h"
#include "reader/decode/definitions.h"
#include "reader/decode/numbers.h"

#include <math.h>

enum { MAX_JSON_NESTING = 127, MAX_CONTAINMENT = 50, ESCAPE_SIZE = 6 };

enum surrogate { NO_SURROGATE, HIGH_SURROGATE, LOW_SURROGATE };

static enum surrogate surrogate_at(const char *text, size_t size)
{
    if (size < ESCAPE_SIZE || text[0] != '\\' || text[1] != 'u' || (text[2] | ' ') != 'd')
        return NO_SURROGATE;
    char digit = text[3] | ' ';
    return digit >= 'c' ? LOW_SURROGATE : digit >= '8' ? HIGH_SURROGATE : NO_SURROGATE;
}

static bool is_plain_word(const char *text)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t word;
    memcpy(&word, text, sizeof(word));
    return !((word | ((word ^ ones * '\\') - ones)) & ones * 0x80);
}

const char *encoding_fault(const char *text, size_t size, size_t *offset)
{
    for (size_t at = 0, length; at < size; at += length) {
        length = sizeof(uint64_t);
        if (size - at >= length && is_plain_word(text + at))
            continue;
        *offset = at;
        enum surrogate surrogate = surrogate_at(text + at, size - at);
        if (surrogate == LOW_SURROGATE ||
            (surrogate &&
             surrogate_at(text + at + ESCAPE_SIZE, size - at - ESCAPE_SIZE) != LOW_SURROGATE))
            return "an escape is half of a surrogate pair";
        length = surrogate          ? 2 * ESCAPE_SIZE
                 : text[at] == '\\' ? 2
                                    : utf8_length(text + at, size - at);
        if (!length)
            return "the text is not UTF-8";
    }
    return NULL;
}

static void inspect_float(struct inspection *inspection, const struct json_node *number)
{
    bool was_mixed = inspection->has_number_floats && inspection->has_string_floats;
    inspection->has_number_floats |= number->kind == NODE_NUMBER;
    inspection->has_string_floats |= number->kind == NODE_STRING;
    if (!was_mixed && inspection->has_number_floats && inspection->has_string_floats)
        inspection_fault(inspection, "Floats are spelt both as numbers and as strings, and no "
                                     "CodeTracer takes both");
    bool may_overflow = number->size > 300 || memchr(number->text, 'e', number->size) ||
                        memchr(number->text, 'E', number->size);
    AUTO_FREE char *text =
        may_overflow ? alloc_format("%.*s", (int)number->size, number->text) : NULL;
    if (number->kind == NODE_STRING ? !is_float_text(number->text, number->size)
                                    : text && isinf(strtod(text, NULL)))
        inspection_fault(inspection, "the Float %.*s is not a double",
                         QUOTED(number->text, number->size));
}

static void inspect_int(struct inspection *inspection, const struct json_node *number)
{
    struct value value = { .kind = VALUE_INT };
    if (number->size >= strlen("9223372036854775808"))
        decode_integer(&inspection->entries.decoding, number, &value);
    if (value.kind != VALUE_INT)
        inspection_fault(inspection,
                         "the Int %.*s does not fit 64 signed bits, and must be a BigInt",
                         QUOTED(number->text, number->size));
}

static void inspect_value(struct inspection *inspection, const struct json_node *value,
                          unsigned depth);

static void inspect_items(struct inspection *inspection, const struct json_node *value,
                          const char *key, unsigned depth)
{
    node_each(item, member_as(&inspection->entries.decoding, value, key, NODE_ARRAY))
        inspect_value(inspection, item, depth + 1);
}

static void inspect_struct(struct inspection *inspection, const struct json_node *value,
                           unsigned depth)
{
    struct decoding *decoding = &inspection->entries.decoding;
    const struct type *type = defined_type(decoding, member_number(decoding, value, "type_id"));
    if (!type->fields && member_as(decoding, value, "field_values", NODE_ARRAY)->size)
        inspection_fault(inspection, "a Struct has values, but its type '%.60s' has no fields",
                         type->name);
    inspect_items(inspection, value, "field_values", depth);
}

static void inspect_value(struct inspection *inspection, const struct json_node *value,
                          unsigned depth)
{
    struct decoding *decoding = &inspection->entries.decoding;
    const struct json_node *kind = member_as(decoding, value, "kind", NODE_STRING);
    if (depth > MAX_CONTAINMENT) {
        decoding_fail(decoding, "a value nests more than %d levels deep", MAX_CONTAINMENT);
    } else if (node_is_text(kind, "Int")) {
        inspect_int(inspection, member_as(decoding, value, "i", NODE_NUMBER));
    } else if (node_is_text(kind, "Struct")) {
        inspect_struct(inspection, value, depth);
    } else if (node_is_text(kind, "Reference")) {
        member_as(decoding, value, "mutable", NODE_BOOL);
        inspect_value(inspection, node_member(value, "dereferenced"), depth + 1);
    } else if (node_is_text(kind, "Sequence")) {
        member_as(decoding, value, "is_slice", NODE_BOOL);
        inspect_items(inspection, value, "elements", depth);
    } else if (node_is_text(kind, "Tuple")) {
        inspect_items(inspection, value, "elements", depth);
    } else if (node_is_text(kind, "Float") && node_member(value, "f")) {
        const struct json_node *number = node_member(value, "f");
        inspect_float(inspection, number->kind == NODE_STRING
                                      ? number
                                      : decode_as(decoding, number, NODE_NUMBER, "f"));
    } else if (node_is_text(kind, "BigInt")) {
        if (member_as(decoding, value, "b", NODE_STRING)->size % 4)
            inspection_fault(inspection, "a BigInt's base64 lacks its padding");
    } else if (node_is_text(kind, "Int128") || node_is_text(kind, "Char") ||
               node_is_text(kind, "Variant") || node_is_text(kind, "Cell")) {
        inspection_fault(inspection, "released versions of CodeTracer fail on the value kind %.*s",
                         QUOTED(kind->text, kind->size));
    }
}

static void inspect_type(struct inspection *inspection, const struct json_node *payload)
{
    struct decoding *decoding = &inspection->entries.decoding;
    const struct json_node *details = member_as(decoding, payload, "specific_info", NODE_OBJECT);
    const struct json_node *kind = member_as(decoding, details, "kind", NODE_STRING);
    if (!node_is_text(kind, "None") && !node_is_text(kind, "Struct") &&
        !node_is_text(kind, "Pointer"))
        decoding_fail(decoding, "the specific_info kind '%.*s' is unknown",
                      QUOTED(kind->text, kind->size));
}

static void inspect_payload(struct inspection *inspection, const struct json_entry *entry)
{
    struct decoding *decoding = &inspection->entries.decoding;
    const struct json_node *payload = entry->tree->first;
    if (entry->kind == ENTRY_VALUE) {
        inspect_value(inspection, node_member(payload, "value"), 0);
    } else if (entry->kind == ENTRY_CALL) {
        node_each(argument, member_as(decoding, payload, "args", NODE_ARRAY))
            inspect_value(inspection, node_member(argument, "value"), 0);
    } else if (entry->kind == ENTRY_RETURN) {
        inspect_value(inspection, node_member(payload, "return_value"), 0);
    } else if (entry->kind == ENTRY_IO) {
        member_as(decoding, payload, "metadata", NODE_STRING);
    } else if (entry->kind == ENTRY_TYPE) {
        inspect_type(inspection, payload);
    } else if (entry->kind >= ENTRY_BIND || node_has_key(payload, "Variable")) {
        inspection_fault(inspection, "released versions of CodeTracer fail on, or misread, %.*s",
                         QUOTED(payload->key, payload->key_size));
    }
}

void inspect_spelling(struct inspection *inspection, const struct json_entry *entry)
{
    size_t distance;
    const char *cause = encoding_fault(entry->span.text, entry->span.size, &distance);
    if (cause) {
        inspection->offset += distance;
        inspection_fault(inspection, "%s", cause);
        inspection->offset = entry->offset;
    }
    if (entry->span.nesting + 1 > MAX_JSON_NESTING)
        inspection_fault(inspection, "the JSON nests more than %d levels deep", MAX_JSON_NESTING);
    else if (entry->tree->kind == NODE_STRING)
        inspection_fault(inspection, "CodeTracer fails on DropLastStep");
    else
        inspect_payload(inspection, entry);
}
