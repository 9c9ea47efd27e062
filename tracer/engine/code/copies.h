// The probe engine's copy of a function, which calls the probe at each site and at each hook.
#pragma once
#include "tracer/engine/state/state.h"

// Makes the copy unless it exists, and sends threads there. Returns false if there can be none.
bool copy_install(struct space *space, struct module *module, const struct function_plan *function);
