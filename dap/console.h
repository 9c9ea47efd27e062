// What appears in the debug console as a move passes it: the program's output, and log points.
#pragma once
#include "dap/breakpoints.h"

// All zeros has shown nothing.
struct console {
    uint64_t shown_steps; // whose output has appeared
};

// The move goes from the position to `step`. At the end of the run, that step's output counts too.
MUST_USE struct error *console_pass(struct console *console, struct client *client,
                                    struct breakpoints *breakpoints, uint64_t step, bool is_at_end,
                                    struct search_progress progress);
