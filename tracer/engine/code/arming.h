// Hands functions to the engine: decides which treatment each one gets, and when.
#pragma once
#include "tracer/engine/state/state.h"

// Reads a function whose entry is trapped, and hands it to the engine or leaves it alone for good.
void arm_function(struct space *space, struct module *module, struct function_plan *function);

// Gives the module's untouched functions the traps that the space's watch starts with.
void arm_module(struct space *space, struct module *module);

// If this fails, some of the allocator may be patched. No thread may be running in it.
bool arm_allocator(struct space *space, struct module *module);

// Lets the functions that have hooks and no sites run as they are from now on. Needs a pause.
void arming_restore_stepless(struct space *space);
