// The fallback engine: a trap at each site, and a copy of the instruction that the trap replaces.
#include "tracer/engine/patching.h"

static bool arm(struct space *space, struct module *module, const struct function_plan *function)
{
    return patch_traps(space, module, function, SITES_TRAPPED);
}

const struct engine breakpoint_engine = { .arm = arm };
