// Adds the programs and libraries of a run to its plan.
#pragma once
#include "tracer/plan/core/module_lookup.h"

// An executable mapping of a file.
struct mapped_file {
    const char *path;
    const char *readable_path; // the same file, by a path that ctrace can open
    bool is_program;
    uint64_t start, offset;
};

// The module that this mapping is part of; NULL if the file is no ELF file that can be read.
struct module_plan *plan_module(struct plan *plan, const struct mapped_file *mapping);
