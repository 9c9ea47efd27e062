// One program or library in one space. state.h explains the file name behind each member.
#pragma once
#include "tracer/plan/plan.h"

// What has been done to a function's code.
enum treatment {
    UNTOUCHED,
    ENTRY_TRAPPED,  // not called yet
    BOUNDS_TRAPPED, // only where its frame begins and ends
    SITES_TRAPPED,
    STEPPED, // the ways in are trapped, and threads inside run one instruction at a time
    COPIED,  // the ways in jump to a copy that calls the probe
};

struct function_code {
    enum treatment treatment;
    bool was_treated;          // a trap can be reported after it has been taken out
    struct placed_code *slots; // each instruction that a trap may replace, and a jump back
    struct placed_code *copy;
};

// Memory near the module, for moved code.
struct code_area {
    uint64_t start, size, used;
    bool has_probe;                      // the area starts with the probe image
    VECTOR(struct placed_code *) placed; // by address
};

// The addresses of the unpatched copies from which the rescue restores the code, or 0.
struct rescue_copies {
    uint64_t text_copy, allocator_copy;
};

enum throw_trap { TRAP_AT_THROW, TRAP_AT_PANIC, THROW_TRAPS };

struct throw_traps {
    bool were_sought;
    uint64_t addresses[THROW_TRAPS]; // 0 for none
};

struct module {
    struct module_plan *plan; // modules.c
    uint64_t inode;           // modules.c
    bool is_inode_from_stat;  // modules.c: some file systems give the mappings another number
    struct code_area area;    // areas.c
    struct function_code *functions;  // patching.c: one for each of the plan's, or NULL
    struct function_code *allocator;  // patching.c: likewise, if the heap can be watched
    struct rescue_copies rescue;      // rescue.c
    struct throw_traps throw_traps;   // throw_traps.c
    bool was_searched_for_leak_check; // leak_check.c
};
