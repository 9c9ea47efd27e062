// Where an instruction of a function with hooks may leave for. See tracer/probe/hook_tables.h.
#pragma once
#include "tracer/cpu/mover.h"
#include "tracer/plan/core/plan_types.h"

struct departure departure_of(const struct function_plan *function, const struct instruction *at);

// The index of the known function that the module imports by this symbol, or NOT_KNOWN.
int departure_known_import(const struct module_plan *module, const char *symbol);
