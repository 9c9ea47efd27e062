#include "reader/decode/decoding.h"

#include "base/alloc.h"

void decoding_free(struct decoding *decoding)
{
    vector_free(&decoding->files);
    vector_free(&decoding->functions);
    vector_free(&decoding->names);
    vector_free(&decoding->types);
    map_free(&decoding->promised_types);
    text_map_free(&decoding->made_up_types);
    error_free(decoding->fault);
    buffer_free(&decoding->first_skip);
}

void decoding_fail(struct decoding *decoding, const char *format, ...)
{
    if (decoding->fault)
        return;
    AUTO_BUFFER struct buffer cause = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&cause, format, arguments);
    va_end(arguments);
    decoding->fault = error_new("%s", buffer_string(&cause));
}

void decoding_skip(struct decoding *decoding, enum skipped kind, const char *format, ...)
{
    if ((decoding->skipped_kinds & 1U << kind) || decoding->first_skip.size)
        return;
    decoding->skipped_kinds |= 1U << kind;
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&decoding->first_skip, format, arguments);
    va_end(arguments);
}

const struct json_node *decode_as(struct decoding *decoding, const struct json_node *node,
                                  enum node_kind kind, const char *what)
{
    static const struct {
        const char *name;
        struct json_node empty;
    } KINDS[] = {
        { "null", { .kind = NODE_NULL } },
        { "true or false", { .kind = NODE_BOOL } },
        { "a number", { .kind = NODE_NUMBER, .size = 1, .text = "0" } },
        { "a string", { .kind = NODE_STRING, .text = "" } },
        { "an array", { .kind = NODE_ARRAY } },
        { "an object", { .kind = NODE_OBJECT } },
    };
    if (node && node->kind == kind)
        return node;
    if (node)
        decoding_fail(decoding, "\"%s\" must be %s, not %s", what, KINDS[kind].name,
                      KINDS[node->kind].name);
    else
        decoding_fail(decoding, "\"%s\" is missing", what);
    return &KINDS[kind].empty;
}

uint64_t decode_number(struct decoding *decoding, const struct json_node *node, const char *what)
{
    uint64_t number;
    node = decode_as(decoding, node, NODE_NUMBER, what);
    if (digits_to_number(node->text, node->size, &number))
        return number;
    decoding_fail(decoding, "\"%s\" must be a whole number from 0 to 2^64-1, not %.*s", what,
                  QUOTED(node->text, node->size));
    return 0;
}

uint64_t member_number_or_zero(const struct json_node *object, const char *key)
{
    const struct json_node *node = node_member(object, key);
    uint64_t number = 0;
    bool is_number =
        node && node->kind == NODE_NUMBER && digits_to_number(node->text, node->size, &number);
    return is_number ? number : 0;
}

// The format's lines are signed, and some recorders write -1 for none.
uint32_t member_line(struct decoding *decoding, const struct json_node *object)
{
    const struct json_node *node = member_as(decoding, object, "line", NODE_NUMBER);
    uint64_t line = node->text[0] == '-' ? 0 : decode_number(decoding, node, "line");
    if (line > UINT32_MAX)
        decoding_fail(decoding, "no file has a line %.*s", QUOTED(node->text, node->size));
    return (uint32_t)line;
}

char *decode_text(struct arena *arena, const struct json_node *string)
{
    AUTO_BUFFER struct buffer text = { 0 };
    for (uint32_t i = 0; i < string->size; i++) {
        if (string->text[i])
            buffer_add_byte(&text, string->text[i]);
        else
            buffer_add_string(&text, "\\x00");
    }
    return arena_string(arena, buffer_string(&text));
}
