// Reading a page that nothing has touched yet maps it. A program can detect that by mincore(), and
// one that serves its own page faults would miss one. Such a program gets no probe, which cannot
// know what is mapped, and ctrace asks the kernel before it reads.
#pragma once
#include "tracer/engine/state/state.h"

// Spares the space's pages from now on, if the module's code may be of that kind.
void untouched_look_at_module(struct space *space, const struct module_plan *plan);
void untouched_spare(struct space *space);

enum page_state {
    PAGE_READABLE,
    PAGE_ZEROS,   // untouched, and would read as zeros
    PAGE_UNKNOWN, // untouched, and only touching it would show what it holds
};

// Only for a space that spares its pages.
enum page_state untouched_state(struct space *space, uint64_t address);

// After any system call.
void untouched_forget_mappings(struct space *space);

struct untouched_pages untouched_clone(const struct untouched_pages *parent);
void untouched_close(struct space *space);
