#include "tracer/engine/code/copies.h"

#include "tracer/cpu/mover.h"
#include "tracer/engine/code/areas.h"
#include "tracer/engine/code/patching.h"
#include "tracer/engine/code/redirection.h"
#include "tracer/plan/writes/departures.h"
#include "tracer/plan/writes/hooks.h"

// Returns the first hook behind those that it has added.
static const struct hook *add_hooks(struct mover *mover, const struct function_plan *function,
                                    const struct hook *hook, uint64_t address,
                                    enum hook_timing timing)
{
    for (; hook && hook < function->hooks + function->hook_count && hook->address == address &&
           hook->timing <= timing;
         hook++)
        if (hook->timing != HOOK_AT_DOOR)
            mover_add_hook(mover, timing == HOOK_BEFORE ? SPOT_BEFORE : SPOT_AFTER, address,
                           hook->table);
    return hook;
}

static struct placed_code *copy_function(struct space *space, struct module *module,
                                         const struct function_plan *function)
{
    struct mover mover = { .code = { .address = area_next(module), .probe = module->area.start } };
    const struct instruction *end = function->instructions + function->instruction_count;
    const struct hook *hook = function->hooks;
    size_t site = 0;
    for (const struct instruction *at = function->instructions; at < end; at++) {
        for (; site < function->site_count && function->sites[site].address == at->address; site++)
            mover_add_probe(&mover, at->address, function->sites[site].table);
        hook = add_hooks(&mover, function, hook, at->address, HOOK_BEFORE);
        mover_add_departing(&mover, at, departure_of(function, at));
        hook = add_hooks(&mover, function, hook, at->address, HOOK_AFTER);
        if (instruction_continues(at) && (at + 1 == end || at[1].address != instruction_end(at)))
            mover_add_jump(&mover, instruction_end(at));
    }
    for (size_t i = 0; i < function->hook_count; i++)
        if (function->hooks[i].timing == HOOK_AT_DOOR)
            mover_add_door(&mover, function->hooks[i].address, function->hooks[i].table,
                           !function->site_count);
    return area_place(space, module, &mover);
}

bool copy_install(struct space *space, struct module *module, const struct function_plan *function)
{
    if (!function->can_be_copied || !module->area.has_probe)
        return false;
    struct function_code *code = code_of(module, function);
    if (!code->copy) {
        code->copy = copy_function(space, module, function);
        if (!code->copy)
            return false;
        redirection_plan(function, &code->copy->moved, &code->copy->redirection);
    }
    patch_body(space, module, function, code->copy->redirection.body, COPIED);
    return true;
}
