#include "tracer/plan/crash/retrace.h"

#include "tracer/cpu/registers.h"
#include "tracer/plan/code/code.h"

enum { MOST_REPLAYED = 100, WORD = sizeof(uint64_t) };

static struct term *make(struct retrace *retrace, struct term term)
{
    term.time = retrace->time;
    return arena_copy(&retrace->arena, &term, sizeof(term));
}

static struct term *opaque(struct retrace *retrace)
{
    return make(retrace, (struct term){ .kind = TERM_OPAQUE });
}

static struct term *constant(struct retrace *retrace, uint64_t value)
{
    return make(retrace, (struct term){ .kind = TERM_CONSTANT, .value = value, .is_known = true });
}

static struct term *pair(struct retrace *retrace, enum term_kind kind, struct term *left,
                         struct term *right)
{
    return make(retrace, (struct term){ .kind = kind, .left = left, .right = right });
}

static uint64_t extended(uint64_t value, uint32_t size, bool is_signed)
{
    unsigned unused = 8 * (WORD - size);
    return is_signed ? (uint64_t)((int64_t)(value << unused) >> unused) : value << unused >> unused;
}

static struct term *narrowed(struct retrace *retrace, struct term *whole, uint32_t size,
                             bool is_signed)
{
    if (!size || size >= WORD)
        return whole;
    if (whole->kind == TERM_CONSTANT)
        return constant(retrace, extended(whole->value, size, is_signed));
    return make(retrace, (struct term){ TERM_NARROW, whole, .size = size, .is_signed = is_signed });
}

struct term *retrace_address(struct retrace *retrace, const struct effect_operand *operand)
{
    uint64_t start = operand->is_thread_local ? retrace->frame->thread_pointer : 0;
    struct term *sum = constant(retrace, start + operand->constant);
    if (operand->base != TABLE_ZERO)
        sum = pair(retrace, TERM_SUM, retrace->registers[operand->base], sum);
    if (operand->index == TABLE_ZERO)
        return sum;
    struct term *index = retrace->registers[operand->index];
    if (operand->scale > 1)
        index = pair(retrace, TERM_PRODUCT, index, constant(retrace, operand->scale));
    return pair(retrace, TERM_SUM, sum, index);
}

struct term *retrace_operand(struct retrace *retrace, const struct effect_operand *operand)
{
    if (operand->kind == EFFECT_CONSTANT)
        return constant(retrace, operand->constant);
    if (operand->kind == EFFECT_REGISTER)
        return narrowed(retrace, retrace->registers[operand->base], operand->size, false);
    if (operand->kind == EFFECT_MEMORY && operand->size <= WORD)
        return make(retrace, (struct term){ TERM_LOAD, retrace_address(retrace, operand),
                                            .size = operand->size });
    return opaque(retrace);
}

static struct term *result_of(struct retrace *retrace, const struct effect *effect)
{
    struct term *left = retrace_operand(retrace, &effect->left);
    struct term *right = retrace_operand(retrace, &effect->right);
    switch (effect->action) {
    case EFFECT_COPY:
        return left;
    case EFFECT_COPY_SIGNED:
        return narrowed(retrace, left, effect->left.size, true);
    case EFFECT_ADDRESS:
        return effect->left.kind == EFFECT_MEMORY ? retrace_address(retrace, &effect->left) : left;
    case EFFECT_ADD:
        return pair(retrace, TERM_SUM, left, right);
    case EFFECT_SUBTRACT:
        return pair(retrace, TERM_SUM, left,
                    right->kind == TERM_CONSTANT
                        ? constant(retrace, -right->value)
                        : pair(retrace, TERM_PRODUCT, right, constant(retrace, UINT64_MAX)));
    case EFFECT_MULTIPLY:
        return pair(retrace, TERM_PRODUCT, left, right);
    default:
        return opaque(retrace);
    }
}

static void retrace_instruction(struct retrace *retrace, const struct instruction *instruction)
{
    struct effect effect = effect_of(instruction);
    struct term *result = result_of(retrace, &effect);
    for (size_t i = 0; i < effect.access_count; i++) {
        const struct effect_operand *access = &effect.accesses[i];
        bool is_whole = effect.action == EFFECT_COPY && access->size == WORD;
        if (access->is_written)
            vector_push(&retrace->stores, (struct retrace_store){ retrace_address(retrace, access),
                                                                  is_whole ? result : NULL,
                                                                  access->size, retrace->time });
    }
    for (unsigned number = 0; number < GENERAL_REGISTERS; number++)
        if (effect.writes >> number & 1)
            retrace->registers[number] = opaque(retrace);
    // A narrower result leaves the rest of the register as it was.
    if (effect.target.kind == EFFECT_REGISTER && effect.target.is_written &&
        effect.target.size >= sizeof(uint32_t))
        retrace->registers[effect.target.base] =
            narrowed(retrace, result, effect.target.size, false);
    retrace->unread = (retrace->unread & ~effect.reads) | effect.writes;
    if (effect.action == EFFECT_CALL) {
        retrace->last_call = retrace->time;
        retrace->unread = 0;
    }
}

// Whether the only way to this instruction is through the one before it.
static bool has_one_way_in(const struct function_plan *function, const struct instruction *at)
{
    if (at == function->instructions || instruction_end(at - 1) != at->address ||
        !instruction_continues(at - 1))
        return false;
    uint8_t marks = *code_marks_of(function, at);
    if (marks & MARK_BRANCH_TARGET || (marks & MARK_WAY_IN && !instruction_is_call(at - 1)))
        return false;
    // A jump table may lead to any statement, and in optimised code anywhere.
    return !function->has_indirect_jump ||
           (!function->body->is_optimised &&
            (!(marks & MARK_SITE) || instruction_is_call(at) ||
             rows_share_line(code_row_at(function, at->address),
                             code_row_at(function, at[-1].address))));
}

void retrace_run(struct retrace *retrace, const struct stopped_frame *frame)
{
    *retrace = (struct retrace){ .frame = frame };
    const struct instruction *at = frame->at;
    while (frame->at - at < MOST_REPLAYED && has_one_way_in(frame->function, at))
        at--;
    for (unsigned number = 0; number < GENERAL_REGISTERS; number++)
        retrace->registers[number] = opaque(retrace);
    for (retrace->time = 1; at < frame->at; at++, retrace->time++)
        retrace_instruction(retrace, at);
    for (unsigned number = 0; number < GENERAL_REGISTERS; number++) {
        if (frame->is_in_call && !dwarf_register_survives_calls(number))
            continue;
        retrace->registers[number]->value = frame->registers[number];
        retrace->registers[number]->is_known = true;
    }
}

void retrace_free(struct retrace *retrace)
{
    vector_free(&retrace->stores);
    arena_free(&retrace->arena);
}

static bool overlaps(struct retrace *retrace, const struct retrace_store *store,
                     const struct term *load)
{
    return retrace_evaluate(retrace, store->address) && retrace_evaluate(retrace, load->left) &&
           store->address->value < load->left->value + load->size &&
           load->left->value < store->address->value + store->size;
}

bool retrace_is_overwritten(struct retrace *retrace, const struct term *load)
{
    vector_each(store, &retrace->stores)
        if (store->time >= load->time && overlaps(retrace, store, load))
            return true;
    return false;
}

struct term *retrace_stored_term(struct retrace *retrace, struct term *load)
{
    struct term *stored = NULL;
    vector_each(store, &retrace->stores)
        if (store->time < load->time && overlaps(retrace, store, load))
            stored = store->address->value == load->left->value ? store->value : NULL;
    if (!stored || load->size != WORD || !retrace_evaluate(retrace, load))
        return NULL;
    if (retrace_evaluate(retrace, stored))
        return stored->value == load->value ? stored : NULL;
    stored->value = load->value;
    stored->is_known = true;
    return stored;
}

static bool evaluate_load(struct retrace *retrace, struct term *load)
{
    const struct stopped_frame *frame = retrace->frame;
    return retrace_evaluate(retrace, load->left) && !retrace_is_overwritten(retrace, load) &&
           frame->read(frame->context, load->left->value, &load->value, load->size);
}

void retrace_evaluate_private(struct retrace *retrace, struct term *load)
{
    load->is_known = load->is_known || evaluate_load(retrace, load);
}

bool retrace_evaluate(struct retrace *retrace, struct term *term)
{
    if (term->is_known || term->was_evaluated || term->kind == TERM_OPAQUE)
        return term->is_known;
    term->was_evaluated = true;
    if (term->kind == TERM_LOAD)
        return term->is_known = term->time > retrace->last_call && evaluate_load(retrace, term);
    if (!retrace_evaluate(retrace, term->left) ||
        (term->right && !retrace_evaluate(retrace, term->right)))
        return false;
    uint64_t left = term->left->value;
    term->value = !term->right             ? extended(left, term->size, term->is_signed)
                  : term->kind == TERM_SUM ? left + term->right->value
                                           : left * term->right->value;
    return term->is_known = true;
}
