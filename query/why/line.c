#include "query/why/line.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "base/guard.h"

enum { MOST_OPERANDS = 12, MOST_RESULTS = 4 };

void line_init(struct written_line *self, struct run *run, const struct chain_options *options,
               struct arena *arena)
{
    *self = (struct written_line){ options, arena, .plain = run_open_another(run, true) };
    for (int i = 0; i < LINE_SIDES; i++) {
        evaluator_init(&self->sides[i], run_open_another(run, false));
        self->sides[i].reads_source = true;
    }
}

struct error *line_free(struct written_line *self)
{
    for (struct evaluator *each = self->sides; each < self->sides + LINE_SIDES; each++) {
        self->error = error_first(self->error, each->error);
        each->error = NULL;
        evaluator_free(each);
        run_close(each->run);
    }
    run_close(self->plain);
    return self->error;
}

void line_set(struct written_line *self, struct frame_at frame, struct change_position position)
{
    self->frame = frame;
    self->position = position;
    self->calls_end = position.steps - !position.rank;
    self->statement = statement_at(&self->options->sources, &frame.place,
                                   evaluator_type_names(self->sides), self->arena);
    self->states[BEFORE_LINE] = self->states[BEHIND_LINE] = NOT_ENTERED;
}

struct evaluator *line_evaluator(struct written_line *self, int side)
{
    struct evaluator *evaluator = &self->sides[side];
    const struct frame_at *frame = &self->frame;
    uint64_t step =
        side == BEFORE_LINE ? frame->place.step : self->position.steps - !self->position.rank;
    if (self->states[side] == NOT_ENTERED) {
        const struct log_thread *thread =
            self->error || step >= run_step_count(evaluator->run) ||
                    (self->error = run_go_to(evaluator->run, step))
                ? NULL
                : stacks_find(&run_state(evaluator->run)->stacks, frame->thread);
        bool is_open =
            thread && thread->frames.count >= frame->depth &&
            evaluator_enter(evaluator, frame->thread, thread->frames.count - frame->depth) &&
            evaluator->scope.called_at <= frame->place.step;
        self->states[side] = is_open ? IS_ENTERED : IS_ABSENT;
    }
    return self->states[side] == IS_ENTERED ? evaluator : NULL;
}

static bool gives_sample(struct written_line *self, struct expr *expr, const struct sample *sample)
{
    struct evaluator *evaluator = line_evaluator(self, BEFORE_LINE);
    struct operand value;
    if (evaluator)
        evaluate(evaluator, expr, &value);
    return evaluator && sample_equals(sample, evaluator, value);
}

typedef VECTOR(struct line_source) source_list;

// Of several, only one may give the value. It frees the list.
static struct line_source choose(struct written_line *self, source_list *found,
                                 const struct sample *sample, enum link_source otherwise)
{
    struct line_source chosen = { .otherwise = otherwise };
    size_t fitting = 0;
    vector_each(source, found)
        if ((found->count == 1 && otherwise != SOURCE_COMPUTED) ||
            (source->expr && gives_sample(self, source->expr, sample)))
            chosen = fitting++ ? (struct line_source){ .otherwise = SOURCE_UNPROVEN } : *source;
    vector_free(found);
    return chosen;
}

// Sets *ret to what the expression names, if that overlaps the sample.
static bool names_sample(struct written_line *self, struct expr *expr, const struct sample *sample,
                         struct run_object *ret)
{
    const struct run_object *own = &sample->object;
    if (!own->address) {
        *ret = *own;
        return strcmp(expr_text(expr, self->arena), sample->text) == 0;
    }
    for (int side = 0; side < LINE_SIDES; side++) {
        struct evaluator *evaluator = line_evaluator(self, side);
        struct operand found = { .kind = OPERAND_UNNAMED };
        if (evaluator)
            evaluate(evaluator, expr, &found);
        *ret = found.object;
        if (found.kind == OPERAND_OBJECT && ret->address &&
            ret->address < own->address + own->type->size &&
            own->address < ret->address + ret->type->size &&
            (!ret->bits || !own->bits || ret->bits->bit_offset == own->bits->bit_offset))
            return true;
    }
    return false;
}

static bool find_target(struct written_line *self, size_t index, const struct sample *sample,
                        struct run_object *ret)
{
    expr_list targets = statement_targets(&self->statement, index);
    bool is_found = false;
    for (size_t i = 0; !is_found && i < targets.count; i++)
        is_found = names_sample(self, targets.items[i], sample, ret);
    vector_free(&targets);
    return is_found;
}

static bool has_word(const char *words, const char *word)
{
    AUTO_FREE char *spaced = alloc_format(" %s ", word);
    return strstr(words, spaced);
}

// Its first argument must point to where the write began.
static bool copies_to(struct written_line *self, const struct expr *call, uint64_t start)
{
    struct evaluator *evaluator = line_evaluator(self, BEFORE_LINE);
    struct operand target;
    if (!evaluator || !call_argument_at(call, 1) ||
        !has_word(" memcpy memmove mempcpy strcpy strncpy stpcpy strlcpy ", call_name(call)))
        return false;
    evaluate(evaluator, call->second, &target);
    return operand_to_number(evaluator, &target, call) && target.number.bits == start;
}

static struct line_source find_writing_call(struct written_line *self, struct sample *sample,
                                            const struct object_change *change)
{
    static const char readers[] = " read pread fread fgets gets getline getdelim scanf fscanf recv "
                                  "recvfrom readv getrandom read_line read_to_string read_exact ";
    struct line_source found = { .otherwise = SOURCE_UNPROVEN };
    expr_list calls = statement_calls(&self->statement);
    const struct readable_range own = sample->watch.range, written = change->range;
    vector_each(each, &calls) {
        const char *name = call_name(*each);
        if (has_word(readers, name))
            found = (struct line_source){ .otherwise = SOURCE_INPUT, name };
        else if (has_word(" memset bzero ", name) && calls.count == 1)
            found = (struct line_source){ .otherwise = SOURCE_LIBRARY, name };
        if (written.start >= own.end || written.end <= own.start ||
            !copies_to(self, *each, written.start))
            continue;
        const struct readable_range part = { MAX(own.start, written.start),
                                             MIN(own.end, written.end) };
        if (part.start != own.start || part.end != own.end)
            sample_narrow(
                sample, part,
                evaluator_array_type(self->sides, number_type("char"), part.end - part.start));
        found = (struct line_source){ call_argument_at(*each, 1), part.start - written.start, true,
                                      .otherwise = SOURCE_UNPROVEN };
        break;
    }
    vector_free(&calls);
    return found;
}

static bool increments_sample(struct written_line *self, size_t index, const struct sample *sample)
{
    struct expr *expr = statement_is_member(&self->statement, index)
                            ? NULL
                            : statement_expr(&self->statement, index, UP_TO_OPERATOR);
    struct run_object target;
    for (; expr; expr = expr->first)
        if (expr->kind == EXPR_INCREMENT && names_sample(self, expr->first, sample, &target))
            return true;
    return false;
}

static bool designates_sample(const struct statement *statement, size_t index,
                              const struct sample *sample)
{
    const char *member = sample->text + strlen(sample->text);
    while (member > sample->text && !strchr(".>", member[-1]))
        member--;
    return index > 2 && member > sample->text &&
           token_is_word(&statement->tokens[index - 1], member) &&
           statement_has_sign(statement, index - 2, '.') &&
           (statement_has_sign(statement, index - 3, '{') ||
            statement_has_sign(statement, index - 3, ','));
}

// What stands on the right of the `=` at that token.
static struct line_source assigned_at(const struct statement *statement, size_t index,
                                      uint64_t offset)
{
    size_t at = index + 1;
    struct line_source source = { statement_expr(statement, at, UP_TO_COMMA), offset,
                                  .otherwise = SOURCE_UNPROVEN };
    if (!statement_has_sign(statement, at, '{') && !statement_has_sign(statement, at, '['))
        return source;
    for (; at < statement->count && !statement_has_sign(statement, at, ';'); at++)
        if (statement->tokens[at].kind == TOKEN_NAME && !statement_is_member(statement, at))
            return source;
    source.otherwise = SOURCE_CONSTANT; // a list of numbers
    return source;
}

// Sets the sample's offset in the target. If the target is only a part of the sample, it narrows
// the sample to that, and fails unless that is the part that has changed.
static bool place_in_target(struct sample *sample, const struct run_object *target,
                            const struct object_change *change, uint64_t *offset)
{
    struct readable_range range = { target->address, target->address + target->type->size };
    if (range.start >= sample->object.address && target->type->size < sample->object.type->size) {
        if (range.start >= change->range.end || range.end <= change->range.start)
            return false;
        sample_narrow(sample, range, target->type);
        *offset = 0;
    } else {
        *offset = sample->object.address - target->address;
    }
    return true;
}

struct line_source line_find_assignment(struct written_line *self, struct sample *sample,
                                        const struct object_change *change)
{
    const struct statement *statement = &self->statement;
    source_list found = { 0 };
    enum link_source otherwise = SOURCE_UNPROVEN;
    for (size_t i = 0; i + 1 < statement->count; i++) {
        struct run_object target;
        uint64_t offset;
        if (!token_assigns(&statement->tokens[i])) {
            if (increments_sample(self, i, sample))
                otherwise = SOURCE_COMPUTED;
        } else if (designates_sample(statement, i, sample)) {
            found.count = 0; // in place of the whole that it is a part of
            vector_push(&found, assigned_at(statement, i, 0));
        } else if (find_target(self, i, sample, &target)) {
            if (statement->tokens[i].sign != '=')
                otherwise = SOURCE_COMPUTED;
            else if (place_in_target(sample, &target, change, &offset))
                vector_push(&found, assigned_at(statement, i, offset));
        }
    }
    if (found.count || otherwise == SOURCE_COMPUTED)
        return choose(self, &found, sample, otherwise);
    // A struct that is returned goes straight to the caller's.
    struct line_source result = line_find_result(self, sample, UINT64_MAX);
    return result.expr && result.expr->kind != EXPR_CALL &&
                   sample->watch.life.depth < self->frame.depth
               ? result
               : find_writing_call(self, sample, change);
}

struct line_source line_find_argument(struct written_line *self, const struct sample *sample,
                                      const struct object_change *change)
{
    const struct stored_site *callee = change->call;
    const char *first = callee->variables[0]->spec.name;
    bool has_receiver = strcmp(first, "this") == 0 || strcmp(first, "self") == 0;
    size_t count = 0;
    expr_list calls = statement_calls(&self->statement);
    source_list named = { 0 }, indirect = { 0 };
    for (uint32_t i = 0; i < callee->variable_count; i++)
        count += callee->variables[i]->spec.is_argument;
    vector_each(each, &calls) {
        struct expr *call = *each;
        bool skips_first = has_receiver && (call->first->kind == EXPR_MEMBER || *first == 't');
        struct line_source source = { skips_first && !change->argument
                                          ? call->first->first
                                          : call_argument_at(call, change->argument - skips_first),
                                      change->offset, .otherwise = SOURCE_UNPROVEN };
        if (*call_name(call) && code_name_matches(call_name(call), callee->function->name))
            vector_push(&named, source);
        else if (source.expr && !call_argument_at(call, count) && call_argument_at(call, count - 1))
            vector_push(&indirect, source);
    }
    vector_free(&calls);
    // What is called through a pointer has only the value to show that it is the one.
    bool is_named = named.count;
    vector_free(is_named ? &indirect : &named);
    struct line_source chosen = choose(self, is_named ? &named : &indirect, sample,
                                       is_named ? SOURCE_UNPROVEN : SOURCE_COMPUTED);
    chosen.otherwise = SOURCE_UNPROVEN;
    return chosen;
}

struct line_source line_find_result(struct written_line *self, const struct sample *sample,
                                    uint64_t offset)
{
    expr_list results = statement_results(&self->statement);
    source_list found = { 0 };
    vector_each(result, &results)
        vector_push(&found, (struct line_source){ *result, offset, .otherwise = SOURCE_UNPROVEN });
    vector_free(&results);
    return choose(self, &found, sample, SOURCE_UNPROVEN);
}

static void add_operand(struct written_line *self, struct chain_link *link, const char *name,
                        struct evaluator *evaluator, const struct operand *operand, size_t at)
{
    // Several operands share a row.
    struct value_style style = self->options->style;
    style.most_bytes /= 2;
    const struct named_text made = { name, shown_value(evaluator, operand, &style, self->arena) };
    vector_splice(&link->operands, at, at, &made, 1);
}

static void list_results(struct written_line *self, struct chain_link *link)
{
    struct evaluator *evaluator = &self->sides[BEHIND_LINE];
    size_t first = link->operands.count;
    struct past_call call = { .called_at = self->calls_end };
    struct operand result;
    self->states[BEHIND_LINE] = NOT_ENTERED;
    for (int i = 0; i < MOST_RESULTS && !self->error; i++) {
        bool is_found;
        if ((self->error = find_returned_call(self->plain, evaluator->run, &self->frame,
                                              call.called_at, &call, &is_found)) ||
            !is_found)
            break;
        AUTO_FREE char *name = alloc_format("%s()", call.last_step.place.function->name);
        if (evaluate_result(evaluator, &result))
            add_operand(self, link, arena_string(self->arena, name), evaluator, &result, first);
    }
}

// Whether a * before this token follows a pointer.
static bool is_behind_star(const struct statement *statement, size_t index)
{
    return statement_has_sign(statement, index - 1, '*') &&
           (index == 1 || token_is_word(&statement->tokens[index - 2], "return") ||
            (statement->tokens[index - 2].kind == TOKEN_SIGN &&
             !statement_has_sign(statement, index - 2, ')') &&
             !statement_has_sign(statement, index - 2, ']')));
}

void line_list_operands(struct written_line *self, const struct expr *part, struct chain_link *link)
{
    const struct statement *statement = &self->statement;
    struct evaluator *evaluator = line_evaluator(self, BEFORE_LINE);
    for (size_t i = 0; evaluator && i < statement->count && link->operands.count < MOST_OPERANDS;
         i++) {
        const struct token *token = &statement->tokens[i];
        if (token->kind != TOKEN_NAME || statement_is_member(statement, i) ||
            (part && (token->start < part->start || token->start >= part->end)))
            continue;
        struct expr *expr =
            statement_expr(statement, i - is_behind_star(statement, i), UP_TO_OPERATOR);
        while (expr && (expr->kind == EXPR_INCREMENT || expr->kind == EXPR_CALL))
            expr = expr->kind == EXPR_CALL && expr->first->kind == EXPR_MEMBER ? expr->first->first
                   : expr->kind == EXPR_CALL                                   ? NULL
                                                                               : expr->first;
        if (!expr)
            continue;
        const char *name = expr_text(expr, self->arena);
        struct operand operand;
        bool is_listed = statement_has_sign(statement, i + 1, '=');
        vector_each(earlier, &link->operands)
            is_listed |= strcmp(earlier->name, name) == 0;
        evaluate(evaluator, expr, &operand);
        if (!is_listed && (operand.kind == OPERAND_OBJECT || operand.kind == OPERAND_MISSING))
            add_operand(self, link, name, evaluator, &operand, link->operands.count);
    }
    list_results(self, link);
}
