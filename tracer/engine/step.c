// The reference engine: it single-steps through recorded code, and runs freely through the rest.
#include "tracer/engine/patching.h"

static bool arm(struct space *space, struct module *module, const struct function_plan *function)
{
    return patch_traps(space, module, function, STEPPED);
}

const struct engine step_engine = { .arm = arm };
