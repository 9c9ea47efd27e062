// The words and signs of an expression.
#pragma once
#include "base/arena.h"
#include "query/expression/number.h"

enum token_kind { TOKEN_END, TOKEN_NAME, TOKEN_NUMBER, TOKEN_TEXT, TOKEN_SIGN, TOKEN_BAD };

struct token {
    enum token_kind kind;
    uint32_t start, end;
    int sign;         // as OPERATOR() makes it; a compound assignment has a '=' behind that
    const char *text; // of a name or a literal; what is wrong with a TOKEN_BAD
    size_t size;
    struct number number;
};

enum token_context {
    AT_OPERAND, // a name may have a file before it, as main.c:count has
    AT_ANY,     // as between ? and :
    AT_MEMBER,  // digits are a name, as in Rust's pair.0
};

// The first token from `at` on.
struct token token_at(const char *text, uint32_t at, enum token_context context,
                      struct arena *arena);

bool token_assigns(const struct token *token);
bool token_is_word(const struct token *token, const char *word);
