#include "query/expression/tokens.h"

#include "base/alloc.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

static bool is_in_name(char character)
{
    return isalnum((unsigned char)character) || (unsigned char)character >= 0x80 ||
           (character && strchr("_$@", character));
}

static const char *skip_word(const char *at)
{
    while (is_in_name(*at))
        at++;
    return at;
}

// NULL unless the bracket is closed, and a `::` follows.
static const char *skip_brackets(const char *at)
{
    int depth = 0;
    do {
        if (!*at || strchr(";|=?", *at) || (at[0] == '&' && at[1] == '&'))
            return NULL;
        depth += (strchr("<{(", *at) != NULL) - (strchr(">})", *at) != NULL);
        at++;
    } while (depth);
    return strncmp(at, "::", 2) == 0 ? at : NULL;
}

static const char *skip_file(const char *start)
{
    const char *at = start, *dot = NULL;
    for (; is_in_name(*at) || (*at && strchr(".-+/", *at)); at++)
        dot = *at == '.' ? at : dot;
    return dot && isalpha((unsigned char)dot[1]) && at[0] == ':' && is_in_name(at[1]) ? at + 1
                                                                                      : start;
}

// With its scopes, as in shop::Box<int>::count or {anonymous}::level.
static const char *skip_name(const char *at)
{
    for (const char *behind;; at += 2) {
        at = skip_word(at);
        if ((*at == '<' || *at == '{' || strncmp(at, "(anon", 5) == 0) &&
            (behind = skip_brackets(at)))
            at = behind;
        if (strncmp(at, "::", 2) != 0)
            return at;
    }
}

static struct token bad(struct token token, const char *reason)
{
    token.kind = TOKEN_BAD;
    token.text = reason;
    return token;
}

// C takes the first type that holds it; a decimal one stays signed if it can.
static struct debug_type *type_of_integer(uint64_t value, const char *suffix, bool is_decimal)
{
    struct debug_type *named = number_type(suffix);
    bool is_unsigned = strpbrk(suffix, "uU"), is_long = strpbrk(suffix, "lL");
    if (named || suffix[strspn(suffix, "uUlL")])
        return named && named->size ? named : NULL;
    if (!is_long && value <= (is_unsigned || !is_decimal ? UINT32_MAX : INT32_MAX))
        return number_integer_type(sizeof(int), !is_unsigned && value <= INT32_MAX);
    return number_integer_type(sizeof(long), !is_unsigned && value <= INT64_MAX);
}

static struct token take_number(const char *text, struct token token, struct arena *arena)
{
    const char *start = text + token.start;
    bool is_binary = start[0] == '0' && tolower((unsigned char)start[1]) == 'b';
    char *end, *real_end;
    errno = 0;
    uint64_t value = strtoull(start + (is_binary ? 2 : 0), &end, is_binary ? 2 : 0);
    bool is_too_large = errno;
    long double real = strtold(start, &real_end);
    bool is_real = real_end > end && strcspn(start, ".eEpP") < (size_t)(real_end - start) &&
                   strncmp(end, "..", 2) != 0;
    end = is_real ? real_end : end;
    token.end = (uint32_t)(skip_word(end) - text);
    size_t size = (size_t)(text + token.end - end);
    const char *suffix = memcpy(arena_zeroed(arena, size + 1, 1), end, size);
    struct debug_type *type = type_of_integer(value, suffix, start[0] != '0');
    if (is_real)
        type = number_type(!*suffix                       ? "double"
                           : strcasecmp(suffix, "f") == 0 ? "float"
                           : strcasecmp(suffix, "l") == 0 ? "long double"
                                                          : suffix);
    if (!type || !type->size || (is_too_large && !is_real))
        return bad(token, type ? "this number is too large" : "this is no number");
    token.kind = TOKEN_NUMBER;
    if (is_real && type->size == sizeof(double)) // rounding twice could give another
        real = strtod(start, NULL);
    token.number = number_cast(
        is_real ? (struct number){ number_type("long double"), .real = real }
                : (struct number){ number_integer_type(sizeof(value), false), .bits = value },
        type);
    return token;
}

static char take_escape(const char **at)
{
    static const char letters[] = "abefnrtv", codes[] = "\a\b\033\f\n\r\t\v";
    const char *letter = strchr(letters, **at);
    int base = **at == 'x' ? 16 : 8, value = 0, count = 0;
    if (base == 8 && (**at < '0' || **at > '7'))
        return letter ? ((*at)++, codes[letter - letters]) : *(*at)++;
    for (*at += base == 16; count < (base == 16 ? 2 : 3) && isxdigit((unsigned char)**at);
         count++, (*at)++) {
        int digit = isdigit((unsigned char)**at) ? **at - '0' : tolower(**at) - 'a' + 10;
        if (digit >= base)
            break;
        value = value * base + digit;
    }
    return (char)value;
}

// A text, a character, or any name between backquotes.
static struct token take_quoted(const char *text, struct token token, struct arena *arena)
{
    const char *at = text + token.start, quote = *at++;
    char *out = arena_zeroed(arena, strlen(at) + 1, 1);
    for (token.text = out; *at && *at != quote; token.size++) {
        bool is_escape = at[0] == '\\' && at[1];
        at += is_escape;
        out[token.size] = is_escape ? take_escape(&at) : *at++;
    }
    if (!*at || (quote == '\'' && token.size != 1))
        return bad(token, *at ? "one character belongs between these quotes; a text needs \""
                              : "this quote is not closed");
    token.end = (uint32_t)(at + 1 - text);
    token.kind = quote == '"' ? TOKEN_TEXT : quote == '`' ? TOKEN_NAME : TOKEN_NUMBER;
    token.number = number_cast(number_of_int(*out), number_type("char"));
    return token;
}

static struct token take_sign(const char *text, struct token token)
{
    static const char *const signs[] = {
        "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&",
        "||",  "+=",  "-=", "*=", "/=", "%=", "&=", "|=", "^=", "=>", ".."
    };
    size_t size = 1;
    for (size_t i = 0; size == 1 && i < COUNT_OF(signs); i++)
        if (strncmp(text + token.start, signs[i], strlen(signs[i])) == 0)
            size = strlen(signs[i]);
    token.kind = TOKEN_SIGN;
    for (token.end = token.start; size--; token.end++)
        token.sign = token.sign << 8 | text[token.end];
    return token;
}

struct token token_at(const char *text, uint32_t at, enum token_context context,
                      struct arena *arena)
{
    at += (uint32_t)strspn(text + at, " \t\r\n");
    struct token token = { TOKEN_END, at, .end = at + (text[at] != 0) };
    const char *start = text + at;
    if (!*start)
        return token;
    const char *behind_file = context == AT_OPERAND ? skip_file(start) : start;
    if (context != AT_MEMBER && behind_file == start &&
        isdigit((unsigned char)start[*start == '.']))
        return take_number(text, token, arena);
    if (strchr("\"'`", *start))
        return take_quoted(text, token, arena);
    const char *end = skip_name(behind_file);
    if (end == start)
        return take_sign(text, token);
    token.kind = TOKEN_NAME;
    token.end = (uint32_t)(end - text);
    token.size = (size_t)(end - start);
    token.text = memcpy(arena_zeroed(arena, token.size + 1, 1), start, token.size);
    return token;
}

bool token_assigns(const struct token *token)
{
    int first = token->sign >> 8;
    return token->kind == TOKEN_SIGN && (token->sign & 0xff) == '=' && first != '=' &&
           first != '!' && first != '<' && first != '>';
}

bool token_is_word(const struct token *token, const char *word)
{
    return token->kind == TOKEN_NAME && strcmp(token->text, word) == 0;
}
