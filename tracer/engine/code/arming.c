#include "tracer/engine/code/arming.h"

#include "tracer/engine/code/copies.h"
#include "tracer/engine/code/patching.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/module.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/sites.h"

// Makes every site of the function yield snapshots. Returns false if it cannot.
static bool treat(struct space *space, struct module *module, const struct function_plan *function,
                  enum treatment treatment)
{
    if (treatment != COPIED)
        return patch_traps(space, module, function, treatment);
    return copy_install(space, module, function) ||
           (function->state != FUNCTION_WATCHED &&
            patch_traps(space, module, function, SITES_TRAPPED));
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
        else if (treat(space, module, function,
                       only_bounds ? BOUNDS_TRAPPED : space->mode.engine->treatment))
            return;
        else
            obstacle = "its instructions cannot be moved";
    } else if (function->state == FUNCTION_WATCHED && space_sees_writes(space) &&
               space->stepless != STEPLESS_RESTORED && is_as_in_file(space, function) &&
               treat(space, module, function, COPIED)) {
        space->stepless = STEPLESS_COPIED;
        return;
    }
    if (obstacle && !function->was_warned_of)
        plan_warn(plan, "%s is not recorded: %s", function->debug->name, obstacle);
    function->was_warned_of |= obstacle != NULL;
    patch_restore(space, module, function);
}

void arm_function(struct space *space, struct module *module, struct function_plan *function)
{
    if (code_of(module, function)->treatment == ENTRY_TRAPPED)
        arm_as(space, module, function, false);
}

void arm_module(struct space *space, struct module *module)
{
    if (!module->functions || space->mode.watch == WATCH_NOTHING)
        return;
    if (space->mode.watch == WATCH_ALL)
        patch_trap_entries(space, module);
    for (size_t i = 0; i < module->plan->function_count; i++) {
        struct function_plan *function = &module->plan->functions[i];
        // A call of an entry may be open already, and its end must be seen.
        if (function->is_entry && function_may_be_recorded(function) &&
            (space->mode.watch == WATCH_ENTRIES || function->state == FUNCTION_RECORDED))
            arm_as(space, module, function, space->mode.watch == WATCH_ENTRIES);
    }
}

bool arm_allocator(struct space *space, struct module *module)
{
    enum treatment treatment = space->mode.engine->uses_rings ? COPIED : SITES_TRAPPED;
    for (size_t i = 0; i < module->plan->allocator_count; i++) {
        const struct function_plan *function = &module->plan->allocator[i];
        if (!is_as_in_file(space, function) ||
            (function->site_count && !treat(space, module, function, treatment)))
            return false;
    }
    return true;
}

void arming_restore_stepless(struct space *space)
{
    space->stepless = STEPLESS_RESTORED;
    vector_each(each, &space->modules.list) {
        struct module *module = *each;
        for (size_t i = 0; module->functions && i < module->plan->function_count; i++)
            if (module->plan->functions[i].state == FUNCTION_WATCHED)
                patch_restore(space, module, &module->plan->functions[i]);
    }
}
