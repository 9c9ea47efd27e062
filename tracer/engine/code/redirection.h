// What takes the place of a function that has been copied. Stacks keep original return addresses,
// so each way in gets a jump to the copy. All other bytes are traps, so that a way in which was
// overlooked is slow, but still right.
#pragma once
#include "tracer/cpu/moved_code.h"
#include "tracer/plan/plan.h"

// A way in that has room only for a short jump reaches its long one here.
struct detour {
    uint64_t address, origin;
};

struct redirection {
    uint8_t *body; // the function's address ranges, end to end
    VECTOR(struct detour) detours;
};

void redirection_plan(const struct function_plan *function, const struct moved_code *copy,
                      struct redirection *redirection);
void redirection_free(struct redirection *redirection);
