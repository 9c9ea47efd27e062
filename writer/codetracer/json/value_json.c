#include "writer/codetracer/json/value_json.h"

#include "base/base64.h"
#include "base/utf8.h"
#include "writer/json_text.h"

#define KIND(name) "{\"kind\":\"" name "\""
#define RAW_START KIND("Raw") ",\"r\":\""

// Each put_ function gets a cursor from json_begin(), and returns one with room for the ending.

static char *put_text(struct buffer *out, char *at, const char *text, size_t size)
{
    json_end(out, at);
    json_add_escaped(out, text, size);
    return json_begin(out);
}

static char *put_quoted(struct buffer *out, char *at, const struct value *value)
{
    return json_put(put_text(out, at, value->text, value->count), "\"");
}

// What is known of the heap block behind a pointer.
static char *put_block(char *at, const struct value *value)
{
    if (value->block)
        at = unsigned_text(json_put(at, ",\"block\":"), value->block);
    return value->is_fresh ? json_put(at, ",\"fresh\":true") : at;
}

static char *put_string(struct buffer *out, char *at, const struct value *value)
{
    at = json_put(at, KIND("String") ",\"text\":\"");
    if (!value->cut)
        return put_quoted(out, at, value);
    return json_put(put_text(out, at, value->text, utf8_whole_prefix(value->text, value->count)),
                    "...\"");
}

static char *put_big_int(struct buffer *out, char *at, const struct value *value)
{
    json_end(out, json_put(at, KIND("BigInt") ",\"b\":\""));
    base64_add(out, value->text, value->count);
    return json_put(json_begin(out),
                    value->negative ? "\",\"negative\":true" : "\",\"negative\":false");
}

static bool is_finite(const struct value *value)
{
    return value->count && value->text[value->count - 1] >= '0' &&
           value->text[value->count - 1] <= '9';
}

static char *put_float(struct buffer *out, char *at, const struct value *value,
                       enum float_style style)
{
    // CodeTracer's Float is a double, and a number beyond its range fails the whole trace.
    bool fits = !value->type || value->type->size <= sizeof(double);
    if (fits && style == FLOAT_STRING)
        return put_quoted(out, json_put(at, KIND("Float") ",\"f\":\""), value);
    if (!fits || style == FLOAT_RAW || !is_finite(value))
        return put_quoted(out, json_put(at, RAW_START), value);
    json_end(out, json_put(at, KIND("Float") ",\"f\":"));
    buffer_add(out, value->text, value->count);
    return json_begin(out);
}

static char *put_items(struct buffer *out, char *at, const struct value *value,
                       struct trace_definitions *definitions, enum float_style style)
{
    json_end(out, at);
    for (uint32_t i = 0; i < value->count; i++) {
        value_json(out, &value->items[i], definitions, style);
        out->bytes[out->size++] = ','; // a value never uses up its room
    }
    return json_begin(out) - (value->count > 0);
}

static char *put_sequence_end(char *at, const struct value *value)
{
    if (value->omitted) {
        at = json_put(value->count ? json_put(at, ",") : at, RAW_START "... ");
        at = json_put(unsigned_text(at, value->omitted), " more\",\"type_id\":0}");
    }
    return put_block(value->type && value->type->kind == TYPE_SLICE
                         ? json_put(at, "],\"is_slice\":true")
                         : json_put(at, "],\"is_slice\":false"),
                     value);
}

static char *put_reference(struct buffer *out, char *at, const struct value *value,
                           struct trace_definitions *definitions, enum float_style style)
{
    json_end(out, json_put(at, KIND("Reference") ",\"dereferenced\":"));
    value_json(out, value->items, definitions, style);
    at = unsigned_text(json_put(json_begin(out), ",\"address\":"), value->address);
    return value->is_mutable ? json_put(at, ",\"mutable\":true")
                             : json_put(at, ",\"mutable\":false");
}

static char *put_error(struct buffer *out, char *at, const struct value *value,
                       struct trace_definitions *definitions, enum float_style style)
{
    at = put_quoted(out, json_put(at, KIND("Error") ",\"msg\":\""), value);
    if (!value->garbage || value->has_unset_parts)
        return at;
    json_end(out, json_put(at, ",\"garbage\":"));
    value_json(out, value->garbage, definitions, style);
    return json_begin(out);
}

static char *put_payload(struct buffer *out, char *at, const struct value *value,
                         struct trace_definitions *definitions, enum float_style style)
{
    switch ((enum value_kind)value->kind) {
    case VALUE_INT:
        return signed_text(json_put(at, KIND("Int") ",\"i\":"), value->integer);
    case VALUE_BIG_INT:
        return put_big_int(out, at, value);
    case VALUE_FLOAT:
        return put_float(out, at, value, style);
    case VALUE_BOOL:
        at = json_put(at, KIND("Bool") ",\"b\":");
        return value->integer ? json_put(at, "true") : json_put(at, "false");
    case VALUE_STRING:
        return put_block(put_string(out, at, value), value);
    case VALUE_RAW:
        return put_quoted(out, json_put(at, RAW_START), value);
    case VALUE_ERROR:
        return put_error(out, at, value, definitions, style);
    case VALUE_ADDRESS:
        return json_put(hex_text(json_put(at, RAW_START), value->address), "\"");
    case VALUE_REFERENCE:
        return put_block(put_reference(out, at, value, definitions, style), value);
    case VALUE_SEQUENCE:
        at = json_put(at, KIND("Sequence") ",\"elements\":[");
        return put_sequence_end(put_items(out, at, value, definitions, style), value);
    case VALUE_STRUCT:
        at = value->type && value->type->kind == TYPE_TUPLE
                 ? json_put(at, KIND("Tuple") ",\"elements\":[")
                 : json_put(at, KIND("Struct") ",\"field_values\":[");
        return json_put(put_items(out, at, value, definitions, style), "]");
    case VALUE_OMITTED:
        return json_put(at, RAW_START "...\"");
    case VALUE_NONE:
        break;
    }
    return json_put(at, KIND("None"));
}

void value_json(struct buffer *out, const struct value *value,
                struct trace_definitions *definitions, enum float_style float_style)
{
    static const char *const CUT_FIELDS[] = {
        [CUT_ELEMENTS] = ",\"cut\":\"elements\"",
        [CUT_TEXT] = ",\"cut\":\"text\"",
        [CUT_CYCLE] = ",\"cut\":\"cycle\"",
        [CUT_UNREADABLE] = ",\"cut\":\"unreadable\"",
    };
    char *at = put_payload(out, json_begin(out), value, definitions, float_style);
    if (CUT_FIELDS[value->cut])
        at = json_put(at, CUT_FIELDS[value->cut]);
    if (!value->type) {
        json_end(out, json_put(at, ",\"type_id\":0}"));
        return;
    }
    const struct defined_type *type = definitions_type(definitions, value->type);
    memcpy(at, type->ending, sizeof(type->ending));
    json_end(out, at + type->ending_size);
}
