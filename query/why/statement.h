// The source of a line, as tokens. It only suggests where a value came from: chain.c then checks
// that against the run.
#pragma once
#include "base/vector.h"
#include "query/expression/syntax.h"
#include "query/step_place.h"

// The line without its comments, with those around it that belong to the same statement.
struct statement {
    const char *text;
    const struct token *tokens; // the last is a TOKEN_END
    size_t count;
    struct type_names types;
    struct arena *arena;
};

struct statement statement_at(const struct source_text *sources, const struct step_place *place,
                              struct type_names types, struct arena *arena);

static inline bool statement_has_sign(const struct statement *statement, size_t index, int sign)
{
    return index < statement->count && statement->tokens[index].kind == TOKEN_SIGN &&
           statement->tokens[index].sign == sign;
}

// Whether the token names a member, and so starts no expression.
bool statement_is_member(const struct statement *statement, size_t index);

// What starts with that token, or NULL.
struct expr *statement_expr(const struct statement *self, size_t index,
                            enum expression_extent extent);

typedef VECTOR(struct expr *) expr_list;

// What may stand on the left of the assignment at that token, the shortest first. For a declaration
// that is its name.
expr_list statement_targets(const struct statement *self, size_t index);

// All calls, and the values of all `return`s. In Rust the last expression of a block is one too.
expr_list statement_calls(const struct statement *self);
expr_list statement_results(const struct statement *self);

// The last part of the name of a called function, or "".
const char *call_name(const struct expr *call);
// NULL if it has no such argument.
struct expr *call_argument_at(const struct expr *call, size_t index);

// Its text, without outer parentheses.
const char *expr_text(const struct expr *expr, struct arena *arena);
