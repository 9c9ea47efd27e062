// The one parser of expressions: those that users type, and those of the program's source.
#pragma once
#include "base/error.h"
#include "model/value_path.h"
#include "query/expression/tokens.h"

enum { LONGEST_EXPRESSION = 4096, DEEPEST_EXPRESSION = 200 };

enum expr_kind {
    EXPR_NUMBER,
    EXPR_TEXT,
    EXPR_NAME,
    EXPR_MEMBER, // `name` of `first`
    EXPR_INDEX,
    EXPR_UNARY,
    EXPR_BINARY,
    EXPR_CHOICE,
    EXPR_CAST, // to `name` with so many `stars`
    EXPR_SIZE, // of `first`, or else of such a type
    // Only source has the rest.
    EXPR_CALL,      // of `first`, with `second` and those that are `next` to that
    EXPR_INCREMENT, // it has a `sign` if it comes before its operand
    EXPR_ASSIGNMENT,
};

struct expr {
    enum expr_kind kind;
    int sign;
    const char *source;      // all that was parsed
    uint32_t start, end, at; // its own part of that, and where its operator is
    uint32_t stars, height;
    struct expr *first, *second, *third, *next;
    const char *name; // or the bytes of a text
    size_t size;
    struct number number;
    bool has_result;             // $result is in it
    const struct name *interned; // the evaluator's
};

// Tells `(size_t)-1` from `(size)-1`. Without one, only C's own types are known.
struct type_names {
    bool (*has)(void *context, const char *name);
    void *context;
};

#define RESULT_NAME "$result"

// All of the text, which must have no side effects. A failure gives the column and the cause.
MUST_USE struct error *expression_parse(const char *text, struct type_names types,
                                        struct arena *arena, struct expr **ret);

enum expression_extent { UP_TO_OPERATOR, UP_TO_COMMA };

// As much of some source as makes an expression, from `at` on. NULL if there is none.
struct expr *expression_in_source(const char *source, uint32_t at, enum expression_extent extent,
                                  struct type_names types, struct arena *arena);

// "in 'a + b', at column 3: " and the cause.
MUST_USE __attribute__((format(printf, 3, 4))) struct error *
expression_error(const char *source, uint32_t at, const char *format, ...);

// Fails unless it only goes from a variable to its parts and targets, by fixed indexes.
bool expression_as_path(const struct expr *expression, struct value_path *ret);
