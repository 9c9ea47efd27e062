#include "query/why/chain.h"

#include "base/alloc.h"
#include "base/c_spelling.h"
#include "base/code_name.h"
#include "base/guard.h"
#include "query/why/line.h"

#include <ctype.h>
#include <inttypes.h>

// gcc's last step of a call is its closing brace, and destructors may have run before that.
enum { STEPS_BEHIND_RETURN = 3, FARTHEST_REGISTER = 1000000 };

struct follower {
    struct chain *chain;
    const struct chain_options *options;
    struct evaluator searcher;
    struct written_line line;
    struct sample sample;
    struct object_change change; // the latest that a search has found
    bool was_equal;              // a value in a register, at the step before
    struct frame_at before;      // that step
};

static struct chain_link *add_link(struct follower *self, const char *text, enum link_kind kind,
                                   const struct frame_at *frame)
{
    vector_push(&self->chain->links,
                (struct chain_link){
                    { text, self->sample.value }, kind, frame->place, .thread = frame->thread });
    return vector_last(&self->chain->links);
}

static bool is_write(void *context, const struct event *event)
{
    struct follower *self = context;
    return change_watch_take(&self->sample.watch, event, &self->change);
}

// What has no address can only be seen to differ from one step of its frame to the next.
static bool is_register_change(void *context, const struct event *event)
{
    struct follower *self = context;
    struct evaluator *evaluator = &self->searcher;
    const struct scope *wanted = &self->sample.scope, *scope = &evaluator->scope;
    struct operand value;
    if (event->kind > EVENT_CALL || event->thread != wanted->thread ||
        !evaluator_enter(evaluator, event->thread, 0) || scope->called_at != wanted->called_at)
        return false;
    evaluate(evaluator, self->sample.expr, &value);
    bool is_equal = sample_equals(&self->sample, evaluator, value);
    if (is_equal && !self->was_equal) {
        bool is_argument = event->kind == EVENT_CALL && value.variable && value.index != SIZE_MAX;
        self->change =
            (struct object_change){ change_position_now(evaluator->run),
                                    { is_argument               ? BLAME_ARGUMENT
                                      : self->before.place.file ? BLAME_LINE
                                                                : BLAME_FIRST_SIGHT,
                                      self->before.place.file ? self->before.place : scope->place,
                                      scope->thread, 0, scope->depth },
                                    .call = scope->site,
                                    .argument = (uint32_t)value.index };
    }
    self->was_equal = is_equal;
    self->before = (struct frame_at){ scope->place, scope->thread, scope->depth };
    if (event->kind == EVENT_CALL && evaluator_enter(evaluator, event->thread, 1))
        self->change.caller = scope->place;
    return false;
}

static bool find_last_change(struct follower *self)
{
    struct sample *sample = &self->sample;
    struct error **error = &self->line.error;
    bool is_found = false;
    self->change = (struct object_change){ 0 };
    if (*error || (!sample->object.address && !sample->expr))
        return false;
    if (sample->object.address) {
        sample->watch.presumes = true;
        struct search search = change_watch_search(&sample->watch, sample->is_whole);
        search.is_hit = is_write;
        search.context = self;
        search.progress = self->options->progress;
        *error = search_back(&search, &is_found);
        return is_found;
    }
    uint64_t last = sample->scope.place.step,
             first = MAX(sample->scope.called_at, last - MIN(last, FARTHEST_REGISTER));
    struct search search = { self->searcher.run, first, last,
                             is_register_change, self,  self->options->progress,
                             .reads_all = true };
    self->was_equal = false;
    self->before = (struct frame_at){ 0 };
    if (!(*error = run_seek(search.run, first)))
        *error = search_next(&search, &is_found);
    return self->change.position.steps;
}

// Takes away what leaves a value as it is.
static struct expr *bare(struct follower *self, struct expr *expr)
{
    for (struct operand condition;;) {
        struct evaluator *evaluator =
            expr->kind == EXPR_CHOICE ? line_evaluator(&self->line, BEFORE_LINE) : NULL;
        if (evaluator)
            evaluate_condition(evaluator, expr->first, &condition);
        if (evaluator && !operand_has_failed(&condition))
            expr = number_is_true(condition.number) ? expr->second : expr->third;
        else if (expr->kind == EXPR_CAST)
            expr = expr->first;
        else if ((expr->kind == EXPR_ASSIGNMENT && expr->sign == '=') ||
                 (expr->kind == EXPR_CALL && expr->second && expr->first->kind == EXPR_NAME &&
                  strcmp(expr->first->name, "std::move") == 0))
            expr = expr->second;
        else
            return expr;
    }
}

// A name in capitals that the run does not know is a macro.
static bool is_constant(struct follower *self, struct expr *expr)
{
    struct evaluator *evaluator =
        expr->kind == EXPR_NAME ? line_evaluator(&self->line, BEFORE_LINE) : NULL;
    struct operand value;
    if (evaluator) {
        evaluate(evaluator, expr, &value);
        return value.kind == OPERAND_NUMBER || (value.kind == OPERAND_UNNAMED &&
                                                !strpbrk(expr->name, "abcdefghijklmnopqrstuvwxyz"));
    }
    if (expr->kind == EXPR_UNARY || expr->kind == EXPR_BINARY || expr->kind == EXPR_CAST)
        return is_constant(self, expr->first) && (!expr->second || is_constant(self, expr->second));
    return expr->kind == EXPR_NUMBER || expr->kind == EXPR_TEXT || expr->kind == EXPR_SIZE;
}

static const char *last_member(const char *text)
{
    const char *member = text + strlen(text);
    while (member > text && !strchr(".>]", member[-1]))
        member--;
    return member > text ? member : "";
}

// Goes from what an expression has yielded to the part of it that the sample is a copy of.
static bool take_copied_part(struct follower *self, struct evaluator *evaluator,
                             struct operand *operand, uint64_t offset, struct buffer *text)
{
    const struct sample *sample = &self->sample;
    const char *member = last_member(sample->text);
    if (operand->kind != OPERAND_OBJECT)
        return false;
    bool is_converted =
        sample->number.type && type_is_number(object_unwrapped(operand->object).type);
    if (is_converted ||
        (offset == UINT64_MAX && operand->object.type->size == sample->object.type->size))
        return (!offset || offset == UINT64_MAX) && sample_equals(sample, evaluator, *operand);
    operand->variable = NULL;
    if (offset == UINT64_MAX)
        c_spell_member(text, member);
    return (offset == UINT64_MAX ? !object_take_member(&evaluator->reader, &operand->object, member)
                                 : sample_find_part(sample, &operand->object, offset, text)) &&
           sample_equals(sample, evaluator, *operand);
}

// The source of a memcpy is named by its own type, if that has such a part.
static bool take_behind(struct follower *self, struct evaluator *evaluator, struct operand *operand,
                        const struct line_source *source, struct buffer *text)
{
    struct expr *expr = bare(self, source->expr);
    bool is_address = expr->kind == EXPR_UNARY && expr->sign == '&';
    evaluate(evaluator, expr, operand);
    if (!operand_to_number(evaluator, operand, expr) || operand->number.type->kind != DEBUG_POINTER)
        return false;
    struct debug_type *element = operand->number.type->element;
    uint64_t start = (uint64_t)operand->number.bits, stride = MAX(element->size, 1);
    int64_t index = (int64_t)(source->offset / stride);
    struct run_object whole = { element, .address = start + (uint64_t)index * stride };
    const char *name = expr_text(is_address && !index ? expr->first : expr, &self->chain->arena);
    AUTO_BUFFER struct buffer typed = { 0 };
    buffer_format(&typed, expr->kind == EXPR_BINARY || (is_address && index) ? "(%s)" : "%s", name);
    if (index || (!is_address && !type_has_members(element)))
        c_spell_index(&typed, &index);
    else if (!is_address)
        c_spell_target(&typed);
    bool is_typed = sample_find_part(&self->sample, &whole, source->offset % stride, &typed);
    text->size = 0;
    if (is_typed)
        buffer_add_string(text, buffer_string(&typed));
    else
        buffer_format(text, "bytes %" PRIu64 " to %" PRIu64 " of %s", source->offset,
                      source->offset + self->sample.object.type->size - 1,
                      expr_text(is_address ? expr->first : expr, &self->chain->arena));
    *operand = (struct operand){ OPERAND_OBJECT,
                                 .object = { self->sample.object.type, start + source->offset,
                                             .bits = self->sample.object.bits } };
    return sample_equals(&self->sample, evaluator, *operand);
}

// Makes the sample the object that it was copied from.
static bool take_copy(struct follower *self, struct expr *expr, const struct line_source *source)
{
    for (int side = 0; side < LINE_SIDES; side++) {
        struct evaluator *evaluator = line_evaluator(&self->line, side);
        struct operand operand;
        AUTO_BUFFER struct buffer text = { 0 };
        if (!evaluator)
            continue;
        buffer_add_string(&text, expr_text(expr, &self->chain->arena));
        size_t own_size = text.size;
        evaluate(evaluator, expr, &operand);
        if (source->is_behind ? !take_behind(self, evaluator, &operand, source, &text)
                              : !take_copied_part(self, evaluator, &operand, source->offset, &text))
            continue;
        // Behind the line, an expression may name the very object that the line has written.
        if (side == BEHIND_LINE && operand.object.address == self->sample.object.address)
            continue;
        struct change_position bound = self->line.position;
        bound.from_end += self->change.range.start == self->sample.object.address &&
                          operand.object.address == self->sample.object.address;
        sample_take(&self->sample, evaluator, &operand,
                    arena_string(&self->chain->arena, buffer_string(&text)), self->searcher.run,
                    &self->options->style, &self->chain->arena);
        // It had its value before the line, whatever the line then did to it.
        self->sample.watch.bound =
            side == BEFORE_LINE && self->line.calls_end == self->line.frame.place.step + 1
                ? change_position_now(evaluator->run)
                : bound;
        self->sample.expr = text.size == own_size ? expr : NULL;
        return true;
    }
    return false;
}

// Makes the line that of the callee's `return`, and adds its link.
static bool take_result(struct follower *self, const struct expr *call, struct line_source *source)
{
    struct written_line *line = &self->line;
    struct evaluator *evaluator = &line->sides[BEHIND_LINE];
    struct past_call callee;
    struct operand result, pointer = { .kind = OPERAND_UNNAMED };
    AUTO_BUFFER struct buffer text = { 0 };
    bool is_found;
    if (line_evaluator(line, BEFORE_LINE))
        evaluate(line->sides, call->first, &pointer);
    line->states[BEHIND_LINE] = NOT_ENTERED;
    if (line->error ||
        (line->error = find_returned_call(line->plain, evaluator->run, &line->frame,
                                          line->calls_end, &callee, &is_found)) ||
        !is_found)
        return false;
    const char *name = callee.last_step.place.function->name;
    buffer_format(&text, "%s()", name);
    if ((pointer.kind != OPERAND_OBJECT && !code_name_matches(call_name(call), name)) ||
        !evaluate_result(evaluator, &result) ||
        !take_copied_part(self, evaluator, &result, source->offset, &text))
        return false;
    struct change_position position = change_position_now(evaluator->run);
    struct frame_at frame = callee.last_step;
    const char *own = arena_string(&self->chain->arena, buffer_string(&text));
    sample_take(&self->sample, evaluator, &result, own, self->searcher.run, &self->options->style,
                &self->chain->arena);
    uint64_t offset = source->offset;
    for (int i = 0; is_found && i < STEPS_BEHIND_RETURN && !line->error; i++) {
        line_set(line, frame, position);
        if ((*source = line_find_result(line, &self->sample, offset)).expr)
            break;
        position = (struct change_position){ .steps = frame.place.step + 1 };
        line->error = find_earlier_step(line->plain, &frame, &is_found);
    }
    if (!source->expr)
        line_set(line, callee.last_step, position);
    add_link(self, own, LINK_RETURNED, &line->frame);
    return true;
}

static bool reads_input(const char *function)
{
    static const char *const names[] = { "getchar", "getc", "fgetc", "getenv" };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(function, names[i]) == 0)
            return true;
    return false;
}

// Says why the chain ends at this link. `expr` is the source's, bare, or NULL.
static void end_at(struct follower *self, struct chain_link *link, struct expr *expr,
                   const struct line_source *source)
{
    link->callee = source->callee;
    if (!expr) {
        link->source = source->otherwise;
    } else if (expr->kind == EXPR_CALL) {
        // If the line made recorded calls, it is a macro, or its result was not recorded.
        bool has_calls = self->line.calls_end > link->place.step + 1;
        link->callee = call_name(expr);
        link->source = reads_input(link->callee) ? SOURCE_INPUT
                       : has_calls               ? SOURCE_UNPROVEN
                                                 : SOURCE_LIBRARY;
    } else {
        bool is_object = expr->kind == EXPR_NAME || expr->kind == EXPR_MEMBER ||
                         expr->kind == EXPR_INDEX ||
                         (expr->kind == EXPR_UNARY && expr->sign == '*');
        link->source = is_object || source->is_behind ? SOURCE_UNPROVEN : SOURCE_COMPUTED;
    }
    if (link->source != SOURCE_CONSTANT && link->source != SOURCE_INPUT)
        line_list_operands(&self->line, expr, link);
}

// Settles the latest link. Returns whether the sample is now the next one's object.
static bool follow_source(struct follower *self, struct line_source source)
{
    struct chain *chain = self->chain;
    for (;;) {
        struct chain_link *link = vector_last(&chain->links);
        struct expr *expr = source.expr ? bare(self, source.expr) : NULL;
        bool is_call = expr && expr->kind == EXPR_CALL;
        link->source = SOURCE_COPY;
        if (expr && is_constant(self, expr)) {
            link->source = SOURCE_CONSTANT;
            return false;
        }
        if (expr && chain->links.count == self->options->most_links) {
            link->source = SOURCE_CUT;
            return false;
        }
        if (is_call && !source.is_behind && take_result(self, expr, &source))
            continue;
        if (expr && !is_call && take_copy(self, expr, &source))
            return true;
        end_at(self, link, expr, &source);
        return false;
    }
}

static void end_without_write(struct follower *self)
{
    const struct sample *sample = &self->sample;
    struct evaluator *evaluator = &self->searcher;
    struct frame_at frame = { sample->scope.place, sample->scope.thread, sample->scope.depth };
    bool is_block =
        sample->watch.life.block_since && (sample->is_unset || sample->is_whole) &&
        !self->line.error &&
        !(self->line.error = run_go_to(evaluator->run, sample->watch.life.first_step)) &&
        evaluator_enter(evaluator, run_state(evaluator->run)->event.thread, 0);
    if (is_block)
        frame = (struct frame_at){ evaluator->scope.place, evaluator->scope.thread,
                                   evaluator->scope.depth };
    add_link(self, sample->text, is_block ? LINK_MADE : LINK_NO_LINE, &frame)->source =
        sample->is_unset                                       ? SOURCE_UNSET
        : is_block                                             ? SOURCE_CONSTANT
        : sample->object.address && !sample->watch.life.thread ? SOURCE_INITIAL
                                                               : SOURCE_UNSEEN;
}

// Adds the link of the sample's last write. Returns whether the chain goes on.
static bool follow_write(struct follower *self)
{
    struct sample *sample = &self->sample;
    const struct object_change *change = &self->change;
    if (sample->has_unplaced_parts) {
        struct frame_at here = { sample->scope.place, sample->scope.thread, sample->scope.depth };
        add_link(self, sample->text, LINK_NO_LINE, &here)->source = SOURCE_UNPLACED;
        return false;
    }
    if (sample->is_unset || !find_last_change(self)) {
        end_without_write(self);
        return false;
    }
    const struct blame *blame = &change->blame;
    bool is_passed = blame->kind == BLAME_ARGUMENT && change->caller.file;
    struct frame_at frame = { is_passed ? change->caller : blame->place, blame->thread,
                              blame->depth - is_passed };
    bool has_line = is_passed || blame->kind == BLAME_LINE || blame->kind == BLAME_CALL;
    struct chain_link *link = add_link(self, sample->text,
                                       is_passed   ? LINK_PASSED
                                       : !has_line ? LINK_NO_LINE
                                                   : LINK_WRITTEN,
                                       &frame);
    link->source = blame->kind == BLAME_THREADS  ? SOURCE_THREADS
                   : blame->kind == BLAME_UNSEEN ? SOURCE_UNSEEN
                                                 : SOURCE_INITIAL;
    link->passed_to = is_passed ? blame->place.function->name : NULL;
    if (!has_line)
        return false;
    line_set(&self->line, frame, change->position);
    struct line_source source = is_passed ? line_find_argument(&self->line, sample, change)
                                          : line_find_assignment(&self->line, sample, change);
    bool is_named = source.expr || source.otherwise != SOURCE_UNPROVEN;
    if (blame->kind == BLAME_CALL && !is_named)
        link->kind = LINK_IN_CALL;
    // Optimised code may set a register on any line.
    if ((!sample->object.address || change->is_presumed) && !is_passed && !is_named) {
        link->kind = LINK_NO_LINE;
        link->source = SOURCE_UNSEEN;
        return false;
    }
    return follow_source(self, source);
}

struct error *chain_refuse(struct evaluator *evaluator, const struct expr *expr,
                           const struct operand *operand)
{
    if (operand_has_failed(operand))
        return operand_error(evaluator, operand);
    if (operand->kind != OPERAND_OBJECT)
        return error_new("'%s' is computed, so no line has written it; ask for one of its operands",
                         expr->source);
    struct operand lost = { OPERAND_MISSING, OBJECT_IS_OPTIMISED_OUT, .origin = expr };
    return operand->object.state == PLACE_ABSENT ? operand_error(evaluator, &lost) : NULL;
}

struct error *chain_follow(struct evaluator *evaluator, struct expr *expr,
                           const struct operand *operand, const struct chain_options *options,
                           struct chain *ret)
{
    struct follower self = { ret, .options = options };
    evaluator_init(&self.searcher, run_open_another(evaluator->run, false));
    line_init(&self.line, evaluator->run, options, &ret->arena);
    sample_take(&self.sample, evaluator, operand, expr_text(expr, &ret->arena), self.searcher.run,
                &options->style, &ret->arena);
    self.sample.watch.bound = change_position_now(evaluator->run);
    self.sample.expr = expr;
    while (follow_write(&self))
        continue;
    evaluator_free(&self.searcher);
    run_close(self.searcher.run);
    return line_free(&self.line);
}

void chain_free(struct chain *chain)
{
    vector_each(link, &chain->links)
        vector_free(&link->operands);
    vector_free(&chain->links);
    arena_free(&chain->arena);
}
