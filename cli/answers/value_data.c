#include "cli/answers/value_data.h"

#include "model/absence.h"
#include "model/value_text.h"

#include <inttypes.h>

#define LARGEST_EXACT (1LL << 53)

static void add_missing(struct answer *answer, const char *note, size_t size)
{
    bool is_bracketed = size > 1 && note[0] == '<' && note[size - 1] == '>';
    answer_add_json_bytes(answer, "{\"missing\":", note + is_bracketed, size - 2 * is_bracketed);
    buffer_add_byte(&answer->text, '}');
}

static void add_shown(struct answer *answer, const struct value *value)
{
    AUTO_BUFFER struct buffer text = { 0 };
    value_text(&text, value, 0);
    answer_add_json(answer, "", buffer_string(&text));
}

static void add_items(struct answer *answer, const struct value *value)
{
    struct buffer *out = &answer->text;
    buffer_add_byte(out, '[');
    for (uint32_t i = 0; i < value->count; i++) {
        buffer_add_string(out, i ? "," : "");
        answer_add_data(answer, &value->items[i]);
    }
    if (value->kind == VALUE_SEQUENCE && value->omitted)
        buffer_format(out, "%s{\"missing\":\"%" PRIu64 " more\"}", value->count ? "," : "",
                      value->omitted);
    buffer_add_byte(out, ']');
}

// The members of an unnamed struct or union are the outer one's, as in C.
static void add_members(struct answer *answer, const struct value *value)
{
    struct buffer *out = &answer->text;
    for (uint32_t i = 0; i < value->count; i++) {
        const char *name = value->type->fields[i].name ? value->type->fields[i].name : "";
        if (*name == '<' && value->items[i].kind == VALUE_STRUCT) {
            add_members(answer, &value->items[i]);
            continue;
        }
        answer_add_json(answer, out->bytes[out->size - 1] == '{' ? "" : ",", name);
        buffer_add_byte(out, ':');
        answer_add_data(answer, &value->items[i]);
    }
}

static void add_pointer(struct answer *answer, const struct value *value)
{
    const char *reason = value->cut == CUT_UNREADABLE ? "unreadable"
                         : value->cut == CUT_CYCLE    ? "cycle"
                                                      : "not followed";
    buffer_format(&answer->text, "{\"address\":\"0x%" PRIx64 "\",\"target\":", value->address);
    if (value->kind == VALUE_REFERENCE)
        answer_add_data(answer, value->items);
    else
        add_missing(answer, reason, strlen(reason));
    buffer_add_byte(&answer->text, '}');
}

void answer_add_data(struct answer *answer, const struct value *value)
{
    struct buffer *out = &answer->text;
    value = value_last_seen(value) ? value_last_seen(value) : value;
    switch ((enum value_kind)value->kind) {
    case VALUE_NONE:
        buffer_add_string(out, "null");
        break;
    case VALUE_INT:
        buffer_format(out,
                      value->integer > LARGEST_EXACT || value->integer < -LARGEST_EXACT
                          ? "\"%" PRId64 "\""
                          : "%" PRId64,
                      value->integer);
        break;
    case VALUE_BOOL:
        buffer_add_string(out, value->integer ? "true" : "false");
        break;
    case VALUE_FLOAT:
        if (memchr(value->text, 'n', value->count) || memchr(value->text, 'N', value->count))
            add_shown(answer, value);
        else
            buffer_add(out, value->text, value->count);
        break;
    case VALUE_BIG_INT:
        add_shown(answer, value);
        break;
    case VALUE_STRING:
    case VALUE_RAW:
        answer_add_json_bytes(answer, "", value->text, value->count);
        break;
    case VALUE_ERROR:
        add_missing(answer, value->text, value->count);
        break;
    case VALUE_OMITTED:
        add_missing(answer, "cut", strlen("cut"));
        break;
    case VALUE_ADDRESS:
    case VALUE_REFERENCE:
        add_pointer(answer, value);
        break;
    case VALUE_SEQUENCE:
    case VALUE_STRUCT:
        if (value->kind == VALUE_SEQUENCE || value->type->kind == TYPE_TUPLE) {
            add_items(answer, value);
            break;
        }
        buffer_add_byte(out, '{');
        add_members(answer, value);
        buffer_add_byte(out, '}');
    }
}
