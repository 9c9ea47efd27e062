#include "tracer/engine/patching.h"

#include "base/alloc.h"
#include "tracer/cpu/mover.h"
#include "tracer/engine/byte_patches.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/module.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/sites.h"

static bool is_frame_bound(const struct function_plan *function, uint64_t address)
{
    size_t count;
    const struct site *sites = function_sites_at(function, address, &count);
    return count && (sites[0].flags & SITE_ENTERS || sites[count - 1].flags & SITE_RETURNS);
}

bool treatment_traps(enum treatment treatment, const struct function_plan *function,
                     const struct instruction *instruction)
{
    uint8_t marks = *code_marks_of(function, instruction);
    if (treatment == STEPPED)
        return marks & MARK_WAY_IN ||
               (instruction > function->instructions && instruction[-1].resists_stepping);
    return marks & MARK_SITE &&
           (treatment == SITES_TRAPPED ||
            (treatment == BOUNDS_TRAPPED && is_frame_bound(function, instruction->address)));
}

struct placed_code *patch_place(struct space *space, struct module *module, struct mover *mover)
{
    struct placed_code *placed = NULL;
    if (mover_finish(mover) && mover->bytes.size <= module->area_size - module->area_used &&
        memory_write(&space->memory, mover->code.address, mover->bytes.bytes, mover->bytes.size)) {
        module->area_used += mover->bytes.size;
        placed = NEW(struct placed_code);
        *placed = (struct placed_code){ .moved = mover->code, .users = 1 };
        vector_push(&module->placed, placed);
    } else {
        moved_code_free(&mover->code);
    }
    buffer_free(&mover->bytes);
    return placed;
}

void placed_code_release(struct placed_code *placed)
{
    if (--placed->users)
        return;
    moved_code_free(&placed->moved);
    redirection_free(&placed->redirection);
    free(placed);
}

// The function's address ranges end to end, as the file has them.
static void original_body(const struct function_plan *function, struct buffer *body)
{
    for (size_t i = 0; i < function->debug->range_count; i++) {
        const struct address_range *range = &function->debug->ranges[i];
        uint64_t size = range->end - range->start;
        buffer_add(body,
                   module_bytes(function->module, range->start + function->module->bias, size),
                   size);
    }
}

static void set_treatment(struct module *module, const struct function_plan *function,
                          enum treatment treatment)
{
    struct function_code *code = code_of(module, function);
    code->treatment = treatment;
    code->was_treated = true;
}

// Other threads may reach the entry at any time, so its trap goes last.
void patch_body(struct space *space, struct module *module, const struct function_plan *function,
                const uint8_t *body, enum treatment treatment)
{
    const uint8_t *entry_byte = NULL;
    for (size_t i = 0; i < function->debug->range_count; i++) {
        const struct address_range *range = &function->debug->ranges[i];
        uint64_t start = range->start + function->module->bias, size = range->end - range->start;
        uint64_t before = MIN(function->entry - start, size);
        if (before)
            memory_store(&space->memory, start, body, before);
        if (before < size) {
            entry_byte = body + before;
            memory_store(&space->memory, function->entry + 1, entry_byte + 1, size - before - 1);
        }
        body += size;
    }
    memory_store(&space->memory, function->entry, entry_byte, 1);
    set_treatment(module, function, treatment);
}

static struct placed_code *place_slots(struct space *space, struct module *module,
                                       const struct function_plan *function)
{
    struct mover mover = { .code.address = module->area + module->area_used };
    enum treatment widest =
        space->engine == &step_engine && !function->is_allocator ? STEPPED : SITES_TRAPPED;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (treatment_traps(widest, function, at) ||
            treatment_traps(BOUNDS_TRAPPED, function, at)) {
            mover_add_instruction(&mover, at);
            mover_add_jump(&mover, instruction_end(at));
        }
    }
    return patch_place(space, module, &mover);
}

bool patch_traps(struct space *space, struct module *module, const struct function_plan *function,
                 enum treatment treatment)
{
    struct function_code *code = code_of(module, function);
    if (!code->slots)
        code->slots = place_slots(space, module, function);
    if (!code->slots)
        return false;
    AUTO_BUFFER struct buffer body = { 0 };
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        buffer_add_byte(
            &body, (char)(treatment_traps(treatment, function, at) ? TRAP_BYTE : at->bytes[0]));
        buffer_add(&body, at->bytes + 1, at->length - 1U);
    }
    patch_body(space, module, function, (const uint8_t *)body.bytes, treatment);
    return true;
}

static void restore(struct space *space, struct module *module,
                    const struct function_plan *function)
{
    AUTO_BUFFER struct buffer body = { 0 };
    enum treatment treatment = code_of(module, function)->treatment;
    if (treatment == ENTRY_TRAPPED) {
        memory_store(&space->memory, function->entry,
                     module_bytes(module->plan, function->entry, 1), 1);
        set_treatment(module, function, UNTOUCHED);
    } else if (treatment != UNTOUCHED) {
        original_body(function, &body);
        patch_body(space, module, function, (const uint8_t *)body.bytes, UNTOUCHED);
    }
}

// The loader may have relocated the code, or the program may have patched it.
static bool is_as_in_file(const struct space *space, const struct function_plan *function)
{
    AUTO_BUFFER struct buffer present = { 0 };
    for (size_t i = 0; i < function->debug->range_count; i++) {
        const struct address_range *range = &function->debug->ranges[i];
        uint64_t start = range->start + function->module->bias, size = range->end - range->start;
        const uint8_t *original = module_bytes(function->module, start, size);
        char *bytes = buffer_reserve(&present, size);
        if (!memory_read(&space->memory, start, bytes, size))
            return true; // the process is gone
        if (function->entry - start < size)
            bytes[function->entry - start] = (char)original[function->entry - start];
        if (memcmp(bytes, original, size) != 0)
            return false;
    }
    return true;
}

static void arm_as(struct space *space, struct module *module, struct function_plan *function,
                   bool only_bounds)
{
    struct plan *plan = space->tracer->plan;
    const char *obstacle = NULL;
    if (plan_function(plan, function)) {
        if (!is_as_in_file(space, function))
            obstacle = "its code in memory differs from the file";
        else if (only_bounds ? patch_traps(space, module, function, BOUNDS_TRAPPED)
                             : space->engine->arm(space, module, function))
            return;
        else
            obstacle = "its instructions cannot be moved";
    } else if (function->state == FUNCTION_WATCHED && space_sees_writes(space) &&
               !space->leaves_stepless_code && is_as_in_file(space, function) &&
               space->engine->arm(space, module, function)) {
        space->has_stepless_copies = true;
        return;
    }
    if (obstacle && !function->was_warned_of)
        plan_warn(plan, "%s is not recorded: %s", function->debug->name, obstacle);
    function->was_warned_of |= obstacle != NULL;
    restore(space, module, function);
}

void patch_arm(struct space *space, struct module *module, struct function_plan *function)
{
    if (code_of(module, function)->treatment == ENTRY_TRAPPED)
        arm_as(space, module, function, false);
}

static bool may_be_recorded(const struct function_plan *function)
{
    return function->state != FUNCTION_IGNORED &&
           module_bytes(function->module, function->entry, 1);
}

static void trap_entries(struct space *space, struct module *module)
{
    struct byte_patches patches = { .memory = &space->memory };
    for (size_t i = 0; i < module->plan->function_count; i++) {
        const struct function_plan *function = &module->plan->functions[i];
        if (may_be_recorded(function)) {
            byte_patches_put(&patches, function->entry, TRAP_BYTE);
            set_treatment(module, function, ENTRY_TRAPPED);
        }
    }
    byte_patches_flush(&patches);
}

static void restore_entries(struct space *space, struct module *module)
{
    struct byte_patches patches = { .memory = &space->memory };
    for (size_t i = 0; i < module->plan->function_count; i++) {
        const struct function_plan *function = &module->plan->functions[i];
        if (module->functions[i].treatment == ENTRY_TRAPPED) {
            byte_patches_put(&patches, function->entry,
                             *module_bytes(module->plan, function->entry, 1));
            set_treatment(module, function, UNTOUCHED);
        }
    }
    byte_patches_flush(&patches);
}

void patch_module(struct space *space, struct module *module)
{
    if (!module->functions || space->watch == WATCH_NOTHING)
        return;
    if (space->watch == WATCH_ALL)
        trap_entries(space, module);
    for (size_t i = 0; i < module->plan->function_count; i++) {
        struct function_plan *function = &module->plan->functions[i];
        // A call of an entry may be open already, and its end must be seen.
        if (function->is_entry && may_be_recorded(function) &&
            (space->watch == WATCH_ENTRIES || function->state == FUNCTION_RECORDED))
            arm_as(space, module, function, space->watch == WATCH_ENTRIES);
    }
}

bool patch_allocator(struct space *space, struct module *module)
{
    const struct engine *engine = space->engine->uses_rings ? space->engine : &breakpoint_engine;
    for (size_t i = 0; i < module->plan->allocator_count; i++) {
        const struct function_plan *function = &module->plan->allocator[i];
        if (!is_as_in_file(space, function) ||
            (function->site_count && !engine->arm(space, module, function)))
            return false;
    }
    return true;
}

void patch_restore_allocator(struct space *space, struct module *module)
{
    for (size_t i = 0; i < module->plan->allocator_count; i++)
        restore(space, module, &module->plan->allocator[i]);
}

void patch_restore_module(struct space *space, struct module *module)
{
    if (!module->functions)
        return;
    restore_entries(space, module);
    for (size_t i = 0; i < module->plan->function_count; i++)
        restore(space, module, &module->plan->functions[i]);
}

static bool leave_copy(struct space *space, struct module *module,
                       const struct function_plan *function)
{
    if (code_of(module, function)->treatment != COPIED ||
        (function->site_count && patch_traps(space, module, function, SITES_TRAPPED)))
        return true;
    restore(space, module, function);
    return false;
}

void patch_leave_copies(struct space *space, struct module *module)
{
    for (size_t i = 0; module->functions && i < module->plan->function_count; i++)
        leave_copy(space, module, &module->plan->functions[i]);
    for (size_t i = 0; module->allocator && i < module->plan->allocator_count; i++)
        space->heap.has_failed |= !leave_copy(space, module, &module->plan->allocator[i]);
}

void patch_restore_stepless(struct space *space, struct module *module)
{
    for (size_t i = 0; module->functions && i < module->plan->function_count; i++)
        if (module->plan->functions[i].state == FUNCTION_WATCHED)
            restore(space, module, &module->plan->functions[i]);
}
