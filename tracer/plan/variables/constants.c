#include "tracer/plan/variables/constants.h"

#include "base/alloc.h"
#include "base/file.h"
#include "model/code_tokens.h"
#include "model/source_lines.h"

#include <ctype.h>

// The token at hand, with two on each side.
enum { BEFORE_THAT, BEFORE, HERE, NEXT, AFTER_THAT, WINDOW };

struct token_stream {
    const struct source_lines *source;
    uint32_t line;
    struct source_line rest;
    bool in_comment;
    struct code_token window[WINDOW];
};

struct constants {
    struct map verdicts; // by variable
    const char *path;    // of `source`
    struct source_lines source;
};

struct constants *constants_create(void)
{
    return NEW(struct constants);
}

void constants_destroy(struct constants *self)
{
    map_free(&self->verdicts);
    source_lines_free(&self->source);
    free(self);
}

// Returns false at the end of the file.
static bool advance(struct token_stream *self)
{
    struct code_token token = { "", 0 };
    while (self->rest.text && !(token = code_token_next(&self->rest, &self->in_comment)).size)
        self->rest = source_lines_at(self->source, ++self->line);
    memmove(self->window, self->window + 1, AFTER_THAT * sizeof(token));
    self->window[AFTER_THAT] = token;
    return self->window[HERE].size || self->window[NEXT].size || token.size;
}

// `choices` are separated by spaces.
static bool is_among(struct code_token token, const char *choices)
{
    for (size_t size; token.size && *choices; choices += size + (choices[size] != '\0'))
        if ((size = strcspn(choices, " ")) == token.size && !memcmp(choices, token.text, size))
            return true;
    return false;
}

static bool is_macro(struct code_token token)
{
    for (size_t i = 0; i < token.size; i++)
        if (islower((unsigned char)token.text[i]))
            return false;
    return token.size && isupper((unsigned char)*token.text);
}

static bool may_change_here(const struct code_token *window, bool is_in_macro)
{
    bool follows_operand =
        window[BEFORE_THAT].size && (isalnum((unsigned char)*window[BEFORE_THAT].text) ||
                                     is_among(window[BEFORE_THAT], ") ] &"));
    return is_in_macro || is_among(window[NEXT], "= ++ -- . [") ||
           is_among(window[BEFORE], "++ -- mut") ||
           (is_among(window[NEXT], "+ - * / % & | ^ << >>") && is_among(window[AFTER_THAT], "=")) ||
           (is_among(window[BEFORE], "&") && !follows_operand);
}

// The stream stands at the declaration. A parameter's block is yet to open.
static bool may_change_later(struct token_stream *stream, const struct debug_variable *variable)
{
    const struct code_token *window = stream->window;
    bool is_in_macro = false;
    for (int depth = 0; advance(stream);) {
        depth += is_among(window[HERE], "{") - is_among(window[HERE], "}");
        if (depth < 0 || (variable->is_parameter && !depth && is_among(window[HERE], "}") &&
                          !is_among(window[NEXT], "{ ,")))
            return false;
        is_in_macro = (is_in_macro && !is_among(window[HERE], "; {")) ||
                      (is_macro(window[HERE]) && is_among(window[NEXT], "("));
        if (is_among(window[HERE], variable->name) && !is_among(window[BEFORE], ". ->") &&
            may_change_here(window, is_in_macro))
            return true;
    }
    return true;
}

// -ftrivial-auto-var-init stores such bytes before any initialiser.
static bool is_filling(const struct location_part *part)
{
    enum { PATTERN = 0xaa };
    uint8_t first = part->bytes[0];
    return (!first || first == PATTERN || first == UINT8_MAX) &&
           memcmp(part->bytes, part->bytes + 1, part->size - 1) == 0;
}

static bool starts_as_literal(struct token_stream stream)
{
    while (!is_among(stream.window[HERE], "= ; , ( {") && advance(&stream))
        continue;
    if (is_among(stream.window[NEXT], "-"))
        advance(&stream);
    const struct code_token *window = stream.window;
    return window[NEXT].size && !is_among(window[HERE], "; ,") &&
           is_among(window[AFTER_THAT], "; , ) } .") &&
           (isdigit((unsigned char)*window[NEXT].text) || is_macro(window[NEXT]) ||
            is_among(window[NEXT], "false nullptr '\\0'"));
}

static bool find_declaration(struct constants *self, const struct debug_variable *variable,
                             struct token_stream *stream)
{
    if (!variable->path)
        return false;
    if (self->path != variable->path) {
        source_lines_free(&self->source);
        error_free(file_read(self->path = variable->path, &self->source.text));
        source_lines_split(&self->source);
    }
    *stream = (struct token_stream){ &self->source, variable->line,
                                     .rest = source_lines_at(&self->source, variable->line) };
    struct source_line line = stream->rest;
    while (advance(stream) &&
           (!stream->window[HERE].size || stream->window[HERE].text < line.text + line.size))
        if (is_among(stream->window[HERE], variable->name))
            return true;
    return false;
}

static bool is_doubtful(struct constants *self, const struct debug_variable *variable)
{
    struct token_stream stream;
    bool may_be_filling =
        !variable->is_parameter && is_filling(variable->locations.locations->parts);
    if (variable->type->is_const && !may_be_filling)
        return false;
    return !find_declaration(self, variable, &stream) ||
           (may_be_filling && !starts_as_literal(stream)) ||
           (!variable->type->is_const && may_change_later(&stream, variable));
}

bool constant_is_doubtful(struct constants *self, const struct function_plan *function,
                          const struct debug_variable *variable)
{
    const struct location *only = variable->locations.locations;
    if (!function->body->is_optimised || function->body->is_from_gcc ||
        variable->locations.count != 1 || only->end != UINT64_MAX || only->part_count != 1 ||
        only->parts->kind != PART_BYTES || !only->parts->size)
        return false;
    void *verdict = map_get(&self->verdicts, (uintptr_t)variable);
    if (!verdict)
        map_put(&self->verdicts, (uintptr_t)variable,
                verdict = (void *)(uintptr_t)(1 + is_doubtful(self, variable)));
    return (uintptr_t)verdict > 1;
}
