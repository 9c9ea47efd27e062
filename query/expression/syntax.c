#include "query/expression/syntax.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "base/utf8.h"

#include <string.h>

struct parser {
    const char *text;
    struct type_names types;
    struct arena *arena;
    bool is_source;
    struct token token;
    uint32_t taken_end; // of the token before
    unsigned nesting, open_choices;
    const char *fault;
    uint32_t fault_at;
};

static void advance_to(struct parser *self, enum token_context context)
{
    self->taken_end = self->token.end;
    if (context == AT_OPERAND && (self->open_choices || self->is_source))
        context = AT_ANY;
    self->token = token_at(self->text, self->token.end, context, self->arena);
}

static void advance(struct parser *self)
{
    advance_to(self, AT_OPERAND);
}

static bool is_at(const struct parser *self, int sign)
{
    return self->token.kind == TOKEN_SIGN && self->token.sign == sign;
}

static bool take(struct parser *self, int sign)
{
    bool is_there = is_at(self, sign);
    if (is_there)
        advance(self);
    return is_there;
}

static struct expr *fail(struct parser *self, const char *cause)
{
    if (!self->fault) {
        self->fault = self->token.kind == TOKEN_BAD ? self->token.text : cause;
        self->fault_at = self->token.start;
    }
    return NULL;
}

static const char TOO_DEEP[] = "it nests more than 200 levels deep";

// It ends with the token that was taken last. NULL if a part has failed.
static struct expr *make(struct parser *self, struct expr node)
{
    const struct expr *parts[] = { node.first, node.second, node.third };
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        node.has_result |= parts[i] && parts[i]->has_result;
        node.height = MAX(node.height, parts[i] ? parts[i]->height + 1 : 0);
    }
    if (self->fault || node.height > DEEPEST_EXPRESSION)
        return fail(self, TOO_DEEP);
    node.source = self->text;
    node.start = node.first && node.first->start < node.at ? node.first->start : node.at;
    node.end = self->taken_end;
    return arena_copy(self->arena, &node, sizeof(node));
}

static bool is_among(const struct token *token, const char *words)
{
    const char *found = token->kind == TOKEN_NAME && token->size ? words : NULL;
    while (found && (found = strstr(found + 1, token->text)))
        if (found[-1] == ' ' && found[token->size] == ' ')
            return true;
    return false;
}

// C lets these words come in any order.
static const char *take_own_type(struct parser *self)
{
    bool is_unsigned = false, is_signed = false, is_long = false;
    const char *base = "int";
    for (; is_among(&self->token, " unsigned signed long short int char double const ");
         advance(self)) {
        is_unsigned |= token_is_word(&self->token, "unsigned");
        is_signed |= token_is_word(&self->token, "signed");
        is_long |= token_is_word(&self->token, "long");
        base = is_among(&self->token, " short char double ") ? self->token.text : base;
    }
    if (*base == 'd')
        return is_long ? "long double" : base;
    if (*base == 'c' && !is_unsigned && !is_signed)
        return base;
    return number_integer_type(*base == 'c'   ? 1
                               : *base == 's' ? 2
                               : is_long      ? 8
                                              : 4,
                               !is_unsigned)
        ->name;
}

// Takes the `(*)(int)` of `void (*)(int)` if that is next.
static bool take_function_pointer(struct parser *self)
{
    struct parser trial = *self;
    if (!take(&trial, '(') || !take(&trial, '*') || !take(&trial, ')') || !take(&trial, '('))
        return false;
    for (unsigned depth = 1; depth; advance(&trial)) {
        if (trial.token.kind == TOKEN_END || trial.token.kind == TOKEN_BAD)
            return false;
        depth += is_at(&trial, '(') - is_at(&trial, ')');
    }
    *self = trial;
    return true;
}

// Returns whether only a type can be meant.
static bool take_type(struct parser *self, struct expr *cast)
{
    bool is_sure = false;
    for (; is_among(&self->token, " const volatile struct union enum class "); advance(self))
        is_sure = true;
    if (is_among(&self->token, " unsigned signed long short int char double ")) {
        cast->name = take_own_type(self);
    } else if (self->token.kind == TOKEN_NAME) {
        cast->name = self->token.text;
        advance(self);
    } else {
        return false;
    }
    while (is_at(self, '*') || is_among(&self->token, " const volatile ")) {
        cast->stars += is_at(self, '*');
        advance(self);
    }
    // Nothing calls it, so its address is all that counts.
    if (take_function_pointer(self)) {
        cast->name = "void";
        cast->stars = 1;
    }
    return is_sure || cast->stars || number_type(cast->name) ||
           (self->types.has && self->types.has(self->types.context, cast->name));
}

// Takes `(type)` if that is next. No operand can follow anything else in parentheses.
static bool take_cast(struct parser *self, struct expr *cast)
{
    struct parser trial = *self;
    struct expr found = *cast;
    if (!take(&trial, '('))
        return false;
    bool is_type = take_type(&trial, &found);
    if (!found.name || !take(&trial, ')') ||
        (!is_type && trial.token.kind != TOKEN_NUMBER &&
         (trial.token.kind != TOKEN_NAME || token_is_word(&trial.token, "as"))))
        return false;
    *self = trial;
    *cast = found;
    return true;
}

static struct expr *parse_assignment(struct parser *self);
static struct expr *parse_unary(struct parser *self);

static struct expr *parse_enclosed(struct parser *self, int closing)
{
    unsigned open_choices = self->open_choices;
    self->open_choices = 0;
    struct expr *inner = parse_assignment(self);
    self->open_choices = open_choices;
    if (inner && !take(self, closing))
        return fail(self, closing == ')' ? "a ) is missing" : "a ] is missing");
    return inner;
}

static struct expr *parse_named_cast(struct parser *self, struct expr cast)
{
    advance(self);
    if (!take(self, '<'))
        return fail(self, "a < is missing");
    take_type(self, &cast);
    if (!cast.name || !take(self, '>') || !take(self, '('))
        return fail(self, "this type cannot be read");
    cast.kind = EXPR_CAST;
    cast.first = parse_enclosed(self, ')');
    return make(self, cast);
}

static struct expr *parse_primary(struct parser *self)
{
    struct token token = self->token;
    struct expr node = { .at = token.start };
    if (take(self, '(')) {
        struct expr *inner = parse_enclosed(self, ')');
        if (inner) {
            inner->start = token.start;
            inner->end = self->taken_end;
        }
        return inner;
    }
    if (is_among(&token, " static_cast reinterpret_cast const_cast "))
        return parse_named_cast(self, node);
    if (token.kind != TOKEN_NAME && token.kind != TOKEN_NUMBER && token.kind != TOKEN_TEXT)
        return fail(self, token.kind == TOKEN_END ? "a value is missing at the end"
                                                  : "a value should come here");
    advance_to(self, AT_ANY);
    node.kind = token.kind == TOKEN_NAME   ? EXPR_NAME
                : token.kind == TOKEN_TEXT ? EXPR_TEXT
                                           : EXPR_NUMBER;
    node.name = token.text;
    node.size = token.size;
    node.number = token.number;
    node.has_result = token_is_word(&token, RESULT_NAME);
    return make(self, node);
}

static struct expr *parse_call(struct parser *self, struct expr call)
{
    call.kind = EXPR_CALL;
    for (struct expr **last = &call.second; !take(self, ')'); last = &(*last)->next)
        if ((last != &call.second && !take(self, ',')) || !(*last = parse_assignment(self)))
            return fail(self, "a ) is missing");
    return make(self, call);
}

static struct expr *parse_member(struct parser *self, struct expr member)
{
    advance_to(self, AT_MEMBER);
    if (self->token.kind != TOKEN_NAME)
        return fail(self, "the name of a member should come here");
    member.kind = EXPR_MEMBER;
    member.name = self->token.text;
    // The dot of pair.0.1 starts no number.
    self->taken_end = self->token.end;
    self->token = token_at(self->text, self->token.end, AT_MEMBER, self->arena);
    if (strcmp(member.name, "size") == 0 || strcmp(member.name, "len") == 0) {
        struct parser trial = *self;
        if (take(&trial, '(') && take(&trial, ')'))
            *self = trial;
    }
    return make(self, member);
}

static const char HAS_EFFECT[] = "this would change a value, and a recording is only read";

static struct expr *parse_postfix(struct parser *self)
{
    struct expr *node = parse_primary(self);
    while (node) {
        struct expr outer = { .sign = self->token.sign, .at = self->token.start, .first = node };
        if (self->token.kind == TOKEN_NUMBER && self->text[self->token.start] == '.') {
            self->token.end = self->token.start + 1;
            outer.sign = '.';
            node = parse_member(self, outer);
        } else if (is_at(self, '.') || is_at(self, OPERATOR('-', '>'))) {
            node = parse_member(self, outer);
        } else if (take(self, '[')) {
            outer.kind = EXPR_INDEX;
            outer.second = parse_enclosed(self, ']');
            node = make(self, outer);
        } else if (is_at(self, '(')) {
            if (!self->is_source)
                return fail(self, "a recording cannot call a function; `ctrace find --call` lists "
                                  "the calls that it made");
            advance(self);
            node = parse_call(self, outer);
        } else if (is_at(self, OPERATOR('+', '+')) || is_at(self, OPERATOR('-', '-'))) {
            if (!self->is_source)
                return fail(self, HAS_EFFECT);
            advance(self);
            node = make(self, (struct expr){ EXPR_INCREMENT, .at = outer.at, .first = node });
        } else {
            break;
        }
    }
    return node;
}

static struct expr *parse_prefixed(struct parser *self)
{
    struct expr node = { EXPR_UNARY, self->token.sign, .at = self->token.start };
    bool is_sign = self->token.kind == TOKEN_SIGN;
    if (token_is_word(&self->token, "sizeof")) {
        advance(self);
        node.kind = EXPR_SIZE;
        node.first = take_cast(self, &node) ? NULL : parse_unary(self);
        return make(self, node);
    }
    if (take_cast(self, &node)) {
        node.kind = EXPR_CAST;
    } else if (is_at(self, OPERATOR('+', '+')) || is_at(self, OPERATOR('-', '-'))) {
        if (!self->is_source)
            return fail(self, HAS_EFFECT);
        node.kind = EXPR_INCREMENT;
        advance(self);
    } else if (is_sign && node.sign < 0x80 && strchr("-+!~*&", node.sign)) {
        advance(self);
        if (node.sign == '&' && self->is_source && token_is_word(&self->token, "mut"))
            advance(self);
    } else {
        return parse_postfix(self);
    }
    node.first = parse_unary(self);
    return make(self, node);
}

static struct expr *parse_unary(struct parser *self)
{
    struct expr *node =
        ++self->nesting > DEEPEST_EXPRESSION ? fail(self, TOO_DEEP) : parse_prefixed(self);
    self->nesting--;
    return node;
}

// Rust's `x as u8`.
static struct expr *parse_converted(struct parser *self)
{
    struct expr *node = parse_unary(self);
    while (node && token_is_word(&self->token, "as")) {
        struct expr cast = { EXPR_CAST, .at = self->token.start, .first = node };
        advance(self);
        if (self->token.kind != TOKEN_NAME)
            return fail(self, "a type should come here");
        cast.name = self->token.text;
        advance(self);
        node = make(self, cast);
    }
    return node;
}

// 0 for a token that is no binary operator.
static int rank_of(const struct token *token)
{
    static const int signs[][4] = {
        { OPERATOR('|', '|') },
        { OPERATOR('&', '&') },
        { '|' },
        { '^' },
        { '&' },
        { OPERATOR('=', '='), OPERATOR('!', '=') },
        { '<', '>', OPERATOR('<', '='), OPERATOR('>', '=') },
        { OPERATOR('<', '<'), OPERATOR('>', '>') },
        { '+', '-' },
        { '*', '/', '%' },
    };
    for (size_t rank = 0; token->kind == TOKEN_SIGN && rank < COUNT_OF(signs); rank++)
        for (size_t i = 0; i < COUNT_OF(*signs); i++)
            if (signs[rank][i] == token->sign)
                return (int)rank + 1;
    return 0;
}

static struct expr *parse_binary(struct parser *self, int lowest)
{
    struct expr *left = parse_converted(self);
    for (int rank; left && (rank = rank_of(&self->token)) >= lowest;) {
        struct expr node = { EXPR_BINARY, self->token.sign, .at = self->token.start,
                             .first = left };
        advance(self);
        node.second = parse_binary(self, rank + 1);
        left = make(self, node);
    }
    return left;
}

static struct expr *parse_rest(struct parser *self, struct expr node)
{
    if (is_at(self, '?')) {
        self->open_choices++;
        advance(self);
        node.kind = EXPR_CHOICE;
        node.second = parse_assignment(self);
        self->open_choices--;
        node.third = take(self, ':') ? parse_assignment(self) : fail(self, "a : is missing");
    } else if (self->is_source) {
        advance(self);
        node.kind = EXPR_ASSIGNMENT;
        node.second = parse_assignment(self);
    } else {
        return fail(self,
                    node.sign == '=' ? "= would change a value; compare with ==" : HAS_EFFECT);
    }
    return make(self, node);
}

static struct expr *parse_assignment(struct parser *self)
{
    struct expr *node =
        ++self->nesting > DEEPEST_EXPRESSION ? fail(self, TOO_DEEP) : parse_binary(self, 1);
    if (node && (is_at(self, '?') || token_assigns(&self->token)))
        node = parse_rest(
            self,
            (struct expr){ .sign = self->token.sign, .at = self->token.start, .first = node });
    self->nesting--;
    return node;
}

struct error *expression_error(const char *source, uint32_t at, const char *format, ...)
{
    AUTO_BUFFER struct buffer cause = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&cause, format, arguments);
    va_end(arguments);
    unsigned column = 1;
    for (uint32_t i = 0; i < at; i += (uint32_t)MAX(1, utf8_length(source + i, at - i)))
        column++;
    return error_new("in '%s', at column %u: %s", source, column, buffer_string(&cause));
}

struct error *expression_parse(const char *text, struct type_names types, struct arena *arena,
                               struct expr **ret)
{
    size_t size = strlen(text);
    if (size > LONGEST_EXPRESSION)
        return error_new("an expression may have at most %d bytes, and this one has %zu",
                         LONGEST_EXPRESSION, size);
    struct parser parser = { arena_string(arena, text), types, .arena = arena };
    advance(&parser);
    if ((*ret = parse_assignment(&parser)) && parser.token.kind != TOKEN_END)
        fail(&parser, "an operator should come here, or the end");
    // The shell has taken the > of -> for its own.
    bool lacks_quotes = size && text[size - 1] == '-';
    return parser.fault ? expression_error(text, parser.fault_at, "%s%s", parser.fault,
                                           lacks_quotes ? "; put the expression in quotes" : "")
                        : NULL;
}

struct expr *expression_in_source(const char *source, uint32_t at, enum expression_extent extent,
                                  struct type_names types, struct arena *arena)
{
    struct parser parser = { source, types, arena, true, .token.end = at };
    advance(&parser);
    return extent == UP_TO_COMMA ? parse_assignment(&parser) : parse_unary(&parser);
}

static bool add_hop(struct value_path *path, struct path_hop hop)
{
    if (path->count == PATH_MAX_HOPS)
        return false;
    path->hops[path->count++] = hop;
    return true;
}

bool expression_as_path(const struct expr *node, struct value_path *ret)
{
    const struct path_hop target = { .kind = HOP_TARGET };
    if (node->kind == EXPR_NAME) {
        ret->root = node->name;
        ret->count = 0;
        return true;
    }
    if (!node->first || !expression_as_path(node->first, ret))
        return false;
    if (node->kind == EXPR_MEMBER)
        return (node->sign == '.' || add_hop(ret, target)) &&
               add_hop(ret, (struct path_hop){ HOP_MEMBER, .member = node->name });
    if (node->kind == EXPR_INDEX)
        return node->second->kind == EXPR_NUMBER && !type_is_real(node->second->number.type) &&
               add_hop(ret, (struct path_hop){ HOP_INDEX,
                                               .index = (uint64_t)node->second->number.bits });
    return node->kind == EXPR_UNARY && node->sign == '*' && add_hop(ret, target);
}
