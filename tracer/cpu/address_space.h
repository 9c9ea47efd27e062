// Where things lie in a process's address space.
#pragma once
#include <stdint.h>

struct address_layout {
    uint64_t end; // no memory of a program lies at or above this
    // A range for ctrace's own mappings, which neither the kernel nor the sanitizers use.
    uint64_t far_start, far_end;
    // A program that is not relocated lies below this, and the sanitizers' shadow memory above.
    uint64_t low_programs_end;
    // Moved code can refer to its module's code and data from as far away as this.
    uint64_t code_reach;
};

extern const struct address_layout address_layout;

// The thread-local variables of the program and of its first libraries lie on one side of the
// thread pointer. Returns the address that is this far from it on that side.
uint64_t address_among_thread_locals(uint64_t thread_pointer, uint64_t distance);
