#include "reader/json/tree.h"

#include "base/alloc.h"

#include <errno.h>
#include <yajl/yajl_parse.h>

// An event of the largest size has about this many, unless it is made to exhaust the memory.
enum { MAX_NODES = MAX_EVENT_SIZE / 8 };

// yajl hands out the input itself, except for a string that had escapes.
static const char *lasting(struct tree_parser *parser, const void *text, size_t size)
{
    bool is_in_span = (uintptr_t)text - (uintptr_t)parser->span.text < parser->span.size;
    return is_in_span ? text : arena_copy(&parser->arena, text, size);
}

static inline int add_node(struct tree_parser *parser, enum node_kind kind, const char *text,
                           size_t size)
{
    struct json_node *node = arena_alloc(&parser->arena, sizeof(*node));
    *node = (struct json_node){ kind,           MIN(parser->key_size, UINT16_MAX),
                                (uint32_t)size, parser->key,
                                { text },       NULL };
    parser->key_size = 0;
    *parser->open[parser->depth].end = node;
    parser->open[parser->depth].end = &node->next;
    if (parser->depth)
        parser->open[parser->depth].node->size++;
    if (kind >= NODE_ARRAY) {
        if (parser->depth == MAX_EVENT_NESTING)
            return false;
        parser->open[++parser->depth].node = node;
        parser->open[parser->depth].end = &node->first;
    }
    return ++parser->node_count <= MAX_NODES;
}

static int on_null(void *parser)
{
    return add_node(parser, NODE_NULL, NULL, 0);
}

static int on_bool(void *parser, int truth)
{
    return add_node(parser, NODE_BOOL, NULL, truth != 0);
}

static int on_number(void *parser, const char *text, size_t size)
{
    return add_node(parser, NODE_NUMBER, lasting(parser, text, size), size);
}

static int on_string(void *parser, const unsigned char *text, size_t size)
{
    return add_node(parser, NODE_STRING, lasting(parser, text, size), size);
}

static int on_object(void *parser)
{
    return add_node(parser, NODE_OBJECT, NULL, 0);
}

static int on_array(void *parser)
{
    return add_node(parser, NODE_ARRAY, NULL, 0);
}

static int on_key(void *context, const unsigned char *text, size_t size)
{
    struct tree_parser *parser = context;
    parser->key = lasting(parser, text, size);
    parser->key_size = size;
    return true;
}

static int on_end(void *context)
{
    struct tree_parser *parser = context;
    parser->depth--;
    return true;
}

static bool start_yajl(struct tree_parser *parser)
{
    static const yajl_callbacks CALLBACKS = {
        .yajl_null = on_null,
        .yajl_boolean = on_bool,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_object,
        .yajl_map_key = on_key,
        .yajl_end_map = on_end,
        .yajl_start_array = on_array,
        .yajl_end_array = on_end,
    };
    parser->yajl = yajl_alloc(&CALLBACKS, NULL, parser);
    return parser->yajl && yajl_config(parser->yajl, yajl_allow_multiple_values, 1) &&
           yajl_config(parser->yajl, yajl_dont_validate_strings, 1);
}

static struct error *syntax_error(struct tree_parser *parser, const struct input *input)
{
    char *message = (char *)yajl_get_error(parser->yajl, false, NULL, 0);
    const char *colon = message ? strstr(message, ": ") : NULL, *cause = colon ? colon + 2 : "";
    size_t size = strcspn(cause, "\n");
    size_t distance = MAX(yajl_get_bytes_consumed(parser->yajl), 1) - 1;
    struct error *error = input_error(input, input_offset(input) + distance, "invalid JSON: %.*s",
                                      (int)(size - (size && cause[size - 1] == '.')), cause);
    yajl_free_error(parser->yajl, (unsigned char *)message);
    return error;
}

struct error *tree_parse(struct tree_parser *parser, const struct input *input, struct span span,
                         const struct json_node **root)
{
    if (!parser->yajl && !start_yajl(parser))
        return error_os(ENOMEM, "cannot read %s", input->path);
    arena_reset(&parser->arena);
    parser->span = span;
    parser->root = NULL;
    parser->depth = parser->node_count = 0;
    parser->open[0].end = &parser->root;
    yajl_status status = yajl_parse(parser->yajl, (const unsigned char *)span.text, span.size);
    if (status == yajl_status_error)
        return syntax_error(parser, input);
    if (status != yajl_status_ok)
        return input_error(input, input_offset(input), "the event has more than %d parts",
                           MAX_NODES);
    if (!parser->root || parser->depth)
        return input_error(input, input_offset(input), "invalid JSON");
    *root = parser->root;
    return NULL;
}

void tree_parser_free(struct tree_parser *parser)
{
    if (parser->yajl)
        yajl_free(parser->yajl);
    arena_free(&parser->arena);
}

bool digits_to_number(const char *text, size_t size, uint64_t *number)
{
    *number = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned digit = (unsigned char)text[i] - '0';
        if (digit > 9 || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, digit, number))
            return false;
    }
    return size > 0;
}
