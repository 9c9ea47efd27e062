#include "tracer/plan/globals/error_number.h"

#include "base/alloc.h"
#include "tracer/cpu/effect.h"
#include "tracer/plan/code/callee.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"
#include "tracer/plan/library/parts.h"
#include "tracer/plan/locations/formula.h"

#include <string.h>

static bool uses_errno(const struct function_plan *function, const struct instruction *at)
{
    static const char *const users[] = { "__errno_location", "perror", "err", "warn" };
    const char *name = instruction_is_call(at) ? callee_name(function, at) : NULL;
    for (size_t i = 0; name && i < COUNT_OF(users); i++)
        if (strcmp(name, users[i]) == 0)
            return true;
    return false;
}

// glibc's __errno_location() starts by loading the distance from the thread pointer, from a slot or
// as a constant.
static bool push_distance(struct formula *formula, const struct module_plan *libc)
{
    enum { SEARCHED_INSTRUCTIONS = 3 };
    uint64_t address = module_symbol(libc, "__errno_location");
    struct instruction at;
    for (int i = 0; address && i < SEARCHED_INSTRUCTIONS; i++, address += at.length) {
        const uint8_t *bytes = module_bytes(libc, address, LONGEST_INSTRUCTION);
        if (!bytes || !instruction_decode(bytes, LONGEST_INSTRUCTION, address, &at))
            break;
        struct effect effect = effect_of(&at);
        if (effect.action != EFFECT_COPY || effect.left.is_thread_local ||
            (!at.relative_at && effect.left.kind != EFFECT_CONSTANT))
            continue;
        if (!libc->binary->is_program && !formula_require_module(formula, libc))
            break;
        if (at.relative_at)
            formula_push_word(formula, at.target);
        else
            formula_emit(formula, OPERATION_CONSTANT, effect.left.constant);
        return true;
    }
    return false;
}

// No hook sees the C library write errno, so each step captures its value instead of its address.
static const struct debug_variable *make_variable(struct plan *plan, const struct module_plan *libc)
{
    struct formula formula = { 0 };
    formula.failed = !push_distance(&formula, libc);
    formula_emit(&formula, OPERATION_PICK, 0);
    formula_require_negative(&formula);
    formula_emit(&formula, OPERATION_THREAD_POINTER, 0);
    formula_emit(&formula, OPERATION_ADD, 0);
    formula_emit(&formula, OPERATION_LOAD, sizeof(int));
    struct location_part part = { PART_VALUE,
                                  .expression = formula_finish(&formula, &plan->arena) };
    if (!part.expression.count)
        return NULL;
    struct location always = { 0, UINT64_MAX, arena_copy(&plan->arena, &part, sizeof(part)),
                               .part_count = 1 };
    struct debug_variable variable = {
        "errno", scalar_type(&plan->arena, DEBUG_SIGNED, "int", sizeof(int)),
        .locations = { arena_copy(&plan->arena, &always, sizeof(always)), 1 }
    };
    return arena_copy(&plan->arena, &variable, sizeof(variable));
}

const struct debug_variable *errno_of(const struct function_plan *function)
{
    struct plan *plan = function->module->binary->plan;
    bool is_used = false;
    for (size_t i = 0; !is_used && i < function->instruction_count; i++)
        is_used = uses_errno(function, &function->instructions[i]);
    if (is_used && module_symbol(function->module, "__errno_location"))
        return make_variable(plan, function->module);
    for (size_t i = plan->modules.count; is_used && i-- > 0;) {
        const struct module_plan *libc = plan->modules.items[i];
        if (!libc->binary->is_program && binary_may_hold_libc(libc->binary))
            return make_variable(plan, libc);
    }
    return NULL;
}

// Capturing errno makes a site slower, so only the lines where it may matter show it.
bool errno_is_shown_at(const struct site *site)
{
    const struct function_plan *function = site->function;
    const struct instruction *first = code_instruction_at(function, site->address),
                             *end = function->instructions + function->instruction_count;
    if (!first)
        return false;
    const struct line_row *line = code_row_at(function, site->address);
    for (const struct instruction *at = first;
         at < end && rows_share_line(line, code_row_at(function, at->address)); at++)
        if (uses_errno(function, at))
            return true;
    line = code_row_at(function, site->address - 1);
    for (const struct instruction *at = first;
         at-- > function->instructions &&
         rows_share_line(line, code_row_at(function, at->address));)
        if (instruction_is_call(at) && callee_name(function, at))
            return true;
    return false;
}
