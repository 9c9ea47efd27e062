#include "tracer/engine/code/patching.h"

#include "base/alloc.h"
#include "tracer/cpu/mover.h"
#include "tracer/engine/code/areas.h"
#include "tracer/engine/code/byte_patches.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/module.h"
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

// Other threads may reach the entry at any time, so its byte is written last.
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
    struct mover mover = { .code.address = area_next(module) };
    enum treatment widest = space->mode.engine->treatment == STEPPED && !function->is_allocator
                                ? STEPPED
                                : SITES_TRAPPED;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (treatment_traps(widest, function, at) ||
            treatment_traps(BOUNDS_TRAPPED, function, at)) {
            mover_add_instruction(&mover, at);
            mover_add_jump(&mover, instruction_end(at));
        }
    }
    return area_place(space, module, &mover);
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

void patch_restore(struct space *space, struct module *module, const struct function_plan *function)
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

bool function_may_be_recorded(const struct function_plan *function)
{
    return function->state != FUNCTION_IGNORED &&
           module_bytes(function->module, function->entry, 1);
}

void patch_trap_entries(struct space *space, struct module *module)
{
    struct byte_patches patches = { .memory = &space->memory };
    for (size_t i = 0; i < module->plan->function_count; i++) {
        const struct function_plan *function = &module->plan->functions[i];
        if (function_may_be_recorded(function)) {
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

void patch_restore_allocator(struct space *space, struct module *module)
{
    for (size_t i = 0; i < module->plan->allocator_count; i++)
        patch_restore(space, module, &module->plan->allocator[i]);
}

void patch_restore_module(struct space *space, struct module *module)
{
    if (!module->functions)
        return;
    restore_entries(space, module);
    for (size_t i = 0; i < module->plan->function_count; i++)
        patch_restore(space, module, &module->plan->functions[i]);
}

static bool leave_copy(struct space *space, struct module *module,
                       const struct function_plan *function)
{
    if (code_of(module, function)->treatment != COPIED ||
        (function->site_count && patch_traps(space, module, function, SITES_TRAPPED)))
        return true;
    patch_restore(space, module, function);
    return false;
}

bool patch_leave_copies(struct space *space, struct module *module)
{
    bool keeps_allocator = true;
    for (size_t i = 0; module->functions && i < module->plan->function_count; i++)
        leave_copy(space, module, &module->plan->functions[i]);
    for (size_t i = 0; module->allocator && i < module->plan->allocator_count; i++)
        keeps_allocator &= leave_copy(space, module, &module->plan->allocator[i]);
    return keeps_allocator;
}

void patch_prepare_functions(struct module *module)
{
    module->functions = alloc_zeroed(module->plan->function_count, sizeof(*module->functions));
}

void patch_prepare_allocator(struct module *module)
{
    module->allocator = alloc_zeroed(module->plan->allocator_count, sizeof(*module->allocator));
}

void patch_forget_moved_code(struct module *module)
{
    for (size_t i = 0; module->functions && i < module->plan->function_count; i++)
        module->functions[i] = (struct function_code){ 0 };
    free(module->allocator);
    module->allocator = NULL;
}

static struct function_code *copy_of(const struct function_code *codes, size_t count)
{
    return codes ? memcpy(alloc_resize(NULL, count * sizeof(*codes)), codes, count * sizeof(*codes))
                 : NULL;
}

void patch_clone(struct module *clone, const struct module *parent)
{
    clone->functions = copy_of(parent->functions, parent->plan->function_count);
    clone->allocator = copy_of(parent->allocator, parent->plan->allocator_count);
}

void patch_free(struct module *module)
{
    free(module->functions);
    free(module->allocator);
}
