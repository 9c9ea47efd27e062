// What to record, worked out function by function as the program reaches them. One plan serves all
// processes of a run, and its addresses are those of the running program. passes.c lists what is
// done with each function.
//
// The subfolders are layers, and each uses only those above it in this list:
//
//     core/       the structs, the filter, and look-ups in a module
//     library/    views of the types of the C, C++ and Rust libraries
//     code/       a function's instructions, loops, callees and inlined calls
//     locations/  DWARF locations as programs for the capture
//     frame/      the prologue, tail calls, and what the code does with its frame
//     globals/    the globals that a function shows
//     variables/  the variables that a step shows, and those that may be unset
//     results/    where a function returns its result
//     placement/  where the sites are
//     tables/     what each site captures
//     memory/     the allocator, the extents of globals, and derived classes
//     writes/     the hooks that report stores and calls
//     crash/      the names of the values that a faulting instruction has used
#pragma once

#include "tracer/plan/core/plan_types.h"

// The tables go into `area`, which must outlive the plan.
struct plan *plan_create(const struct plan_options *options, void *area, size_t area_size);

void plan_destroy(struct plan *plan);
