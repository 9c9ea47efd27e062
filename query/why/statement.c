#include "query/why/statement.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "model/code_tokens.h"

#include <ctype.h>

enum { LINES_BEFORE = 8, LINES_BEHIND = 12, LONGEST_TARGET = 32 };

// Returns its last character, or 0 if it has no code. *depth follows the brackets.
static char add_code(struct buffer *out, struct source_line line, bool *in_comment, int *depth)
{
    const char *end = line.text;
    char last = 0;
    for (struct code_token token; line.text && (token = code_token_next(&line, in_comment)).size;
         end = token.text + token.size) {
        if (!last && *token.text == '#')
            return ';';
        buffer_add_string(out, token.text > end || !last ? " " : "");
        buffer_add(out, token.text, token.size);
        last = token.text[token.size - 1];
        *depth += token.size == 1 && last ? !!strchr("([", last) - !!strchr(")]", last) : 0;
    }
    return last;
}

static bool goes_on_behind(const struct source_text *sources, const struct source_file *file,
                           uint32_t line)
{
    AUTO_BUFFER struct buffer code = { 0 };
    int depth = 0;
    char last = add_code(&code, source_line(sources, file, line), &(bool){ false }, &depth);
    return last && (depth > 0 || strchr(",(=+-*/&|?", last));
}

struct statement statement_at(const struct source_text *sources, const struct step_place *place,
                              struct type_names types, struct arena *arena)
{
    AUTO_BUFFER struct buffer code = { 0 };
    VECTOR(struct token) tokens = { 0 };
    uint32_t line = place->line;
    bool in_comment = false;
    int depth = 0;
    while (line > 1 && place->line - line < LINES_BEFORE &&
           goes_on_behind(sources, place->file, line - 1))
        line--;
    for (; line < place->line + LINES_BEHIND && code.size < LONGEST_EXPRESSION; line++) {
        char last = add_code(&code, source_line(sources, place->file, line), &in_comment, &depth);
        bool starts_list = last == '{' && code.size > 2 && code.bytes[code.size - 3] == '=';
        if (line >= place->line && depth <= 0 && !starts_list &&
            (!last || !strchr(",(=+-*/&|?", last)))
            break;
    }
    code.size = MIN(code.size, LONGEST_EXPRESSION);
    struct statement made = { arena_string(arena, buffer_string(&code)), .types = types,
                              .arena = arena };
    for (uint32_t at = 0; !tokens.count || vector_last(&tokens)->kind != TOKEN_END;
         at = vector_last(&tokens)->end)
        vector_push(&tokens, token_at(made.text, at, AT_ANY, arena));
    made.tokens = arena_copy(arena, tokens.items, tokens.count * sizeof(*tokens.items));
    made.count = tokens.count;
    vector_free(&tokens);
    return made;
}

bool statement_is_member(const struct statement *self, size_t index)
{
    return statement_has_sign(self, index - 1, '.') ||
           statement_has_sign(self, index - 1, OPERATOR('-', '>'));
}

struct expr *statement_expr(const struct statement *self, size_t index,
                            enum expression_extent extent)
{
    return expression_in_source(self->text, self->tokens[index].start, extent, self->types,
                                self->arena);
}

static struct expr *name_at(const struct statement *self, size_t index)
{
    const struct token *token = &self->tokens[index];
    const struct expr name = { EXPR_NAME,  .source = self->text, token->start,
                               token->end, token->start,         .name = token->text };
    return arena_copy(self->arena, &name, sizeof(name));
}

// Whether the name at `index` stands in `type (*name)(` or `type (*name)[`.
static bool is_pointer_declarator(const struct statement *self, size_t index)
{
    return index > 2 &&
           (self->tokens[index - 3].kind == TOKEN_NAME ||
            statement_has_sign(self, index - 3, '*')) &&
           statement_has_sign(self, index - 2, '(') && statement_has_sign(self, index - 1, '*') &&
           statement_has_sign(self, index + 1, ')') &&
           (statement_has_sign(self, index + 2, '(') || statement_has_sign(self, index + 2, '['));
}

expr_list statement_targets(const struct statement *self, size_t index)
{
    expr_list found = { 0 };
    for (size_t at = index; at-- > 0 && index - at <= LONGEST_TARGET;) {
        if (statement_has_sign(self, at, ';') || token_assigns(&self->tokens[at]))
            break;
        struct expr *expr =
            statement_is_member(self, at) ? NULL : statement_expr(self, at, UP_TO_OPERATOR);
        if (expr && expr->end == self->tokens[index - 1].end && expr->kind != EXPR_INCREMENT)
            vector_push(&found, expr);
        // int row[3] = ..., let row: [i32; 3] = ..., and int (*visit)(int) = ...
        bool is_declared =
            at && self->tokens[at].kind == TOKEN_NAME &&
            (self->tokens[at - 1].kind == TOKEN_NAME || statement_has_sign(self, at - 1, '*')) &&
            (statement_has_sign(self, at + 1, '[') || statement_has_sign(self, at + 1, ':') ||
             is_pointer_declarator(self, at));
        if (is_declared && self->tokens[index].sign == '=')
            vector_push(&found, name_at(self, at));
    }
    return found;
}

expr_list statement_calls(const struct statement *self)
{
    expr_list found = { 0 };
    for (size_t at = 0; at < self->count; at++) {
        if (self->tokens[at].kind != TOKEN_NAME || statement_is_member(self, at))
            continue;
        for (struct expr *expr = statement_expr(self, at, UP_TO_OPERATOR); expr; expr = expr->first)
            if (expr->kind == EXPR_CALL)
                vector_push(&found, expr);
    }
    return found;
}

expr_list statement_results(const struct statement *self)
{
    expr_list found = { 0 };
    for (size_t at = 0; at + 1 < self->count; at++) {
        bool is_return = token_is_word(&self->tokens[at], "return");
        bool may_be_tail = !at || statement_has_sign(self, at - 1, '{') ||
                           statement_has_sign(self, at - 1, OPERATOR('=', '>'));
        struct expr *expr =
            is_return || may_be_tail ? statement_expr(self, at + is_return, UP_TO_COMMA) : NULL;
        if (expr &&
            (is_return || strchr("},", self->text[expr->end + (self->text[expr->end] == ' ')])))
            vector_push(&found, expr);
    }
    return found;
}

const char *call_name(const struct expr *call)
{
    const char *name =
        call->first->kind == EXPR_NAME || call->first->kind == EXPR_MEMBER ? call->first->name : "";
    return strrchr(name, ':') ? strrchr(name, ':') + 1 : name;
}

struct expr *call_argument_at(const struct expr *call, size_t index)
{
    struct expr *argument = call->second;
    for (; argument && index; index--)
        argument = argument->next;
    return argument;
}

// Whether the parenthesis at the start closes only at the end.
static bool is_enclosed(const char *text, size_t size)
{
    size_t at = 0;
    for (int depth = 0; at < size && (depth += (text[at] == '(') - (text[at] == ')'));)
        at++;
    return size > 2 && *text == '(' && at == size - 1;
}

const char *expr_text(const struct expr *expr, struct arena *arena)
{
    const char *text = expr->source + expr->start;
    size_t size = expr->end - expr->start;
    for (; is_enclosed(text, size); size -= 2)
        text++;
    return memcpy(arena_zeroed(arena, size + 1, 1), text, size);
}
