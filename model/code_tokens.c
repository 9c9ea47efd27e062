#include "model/code_tokens.h"

#include "base/alloc.h"
#include "base/utf8.h"

#include <ctype.h>
#include <string.h>

static bool is_word_byte(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_' || (unsigned char)byte >= 0x80;
}

static void skip(struct source_line *rest, size_t size)
{
    rest->text += size;
    rest->size -= size;
}

static bool starts_with(const struct source_line *rest, const char pair[2])
{
    return rest->size >= 2 && rest->text[0] == pair[0] && rest->text[1] == pair[1];
}

static void skip_blanks(struct source_line *rest, bool *in_comment)
{
    while (rest->size) {
        if (starts_with(rest, *in_comment ? "*/" : "/*")) {
            *in_comment = !*in_comment;
            skip(rest, 2);
        } else if (*in_comment || isspace((unsigned char)*rest->text)) {
            skip(rest, 1);
        } else if (starts_with(rest, "//")) {
            skip(rest, rest->size);
        } else {
            return;
        }
    }
}

// An apostrophe may also start a Rust lifetime or label, or stand between the digits of a number.
static bool starts_literal(const struct source_line *rest)
{
    if (*rest->text != '\'' || rest->size < 3)
        return *rest->text == '"';
    size_t end = 1 + MAX(utf8_length(rest->text + 1, rest->size - 1), 1);
    return rest->text[1] == '\\' || (end < rest->size && rest->text[end] == '\'');
}

struct code_token code_token_next(struct source_line *rest, bool *in_comment)
{
    skip_blanks(rest, in_comment);
    if (!rest->size)
        return (struct code_token){ "", 0 };
    const char *text = rest->text;
    size_t size = 1;
    if (starts_literal(rest)) {
        while (size < rest->size && text[size] != *text)
            size += text[size] == '\\' ? 2 : 1;
        size = MIN(size + 1, rest->size);
    } else if (is_word_byte(*text)) {
        while (size < rest->size && is_word_byte(text[size]))
            size++;
    } else if (size < rest->size &&
               ((text[1] == '=' && strchr("=!<>", *text)) ||
                (text[1] == *text && strchr("+-<>", *text)) || starts_with(rest, "->"))) {
        size = 2;
    }
    skip(rest, size);
    return (struct code_token){ text, size };
}

static bool is(struct code_token token, const char *text)
{
    return token.size && *token.text == *text && token.size == strlen(text) &&
           memcmp(token.text, text, token.size) == 0;
}

bool code_is_brace(struct source_line line)
{
    bool in_comment = false;
    return is(code_token_next(&line, &in_comment), "}") &&
           !code_token_next(&line, &in_comment).size;
}

bool code_has_call(struct source_line line, const char *function)
{
    bool in_comment = false;
    for (struct code_token previous = { "", 0 }, token;
         (token = code_token_next(&line, &in_comment)).size; previous = token)
        if (is(previous, function) && is(token, "("))
            return true;
    return false;
}
