// The default engine: threads run a copy of each function, with a call to the probe at each site.
#include "tracer/engine/patching.h"
#include "tracer/engine/redirection.h"
#include "tracer/plan/sites.h"
#include "tracer/x86_64/mover.h"

static struct placed_code *copy_function(struct space *space, struct module *module,
                                         const struct function_plan *function)
{
    struct mover mover = { .code = { .address = module->area + module->area_used,
                                     .probe = module->area } };
    const struct site *site = function->sites, *sites_end = site + function->site_count;
    const struct instruction *end = function->instructions + function->instruction_count;
    for (const struct instruction *at = function->instructions; at < end; at++) {
        for (; site < sites_end && site->address == at->address; site++)
            mover_add_probe(&mover, at->address, site->table);
        mover_add_instruction(&mover, at);
        if (instruction_continues(at) && (at + 1 == end || at[1].address != instruction_end(at)))
            mover_add_jump(&mover, instruction_end(at));
    }
    return patch_place(space, module, &mover);
}

static bool redirect(struct space *space, struct module *module,
                     const struct function_plan *function)
{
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

static bool arm(struct space *space, struct module *module, const struct function_plan *function)
{
    return (function->can_be_copied && module->has_probe && redirect(space, module, function)) ||
           breakpoint_engine.arm(space, module, function);
}

const struct engine probe_engine = { .uses_rings = true, .arm = arm };
