// What keeps an attached process alive if ctrace is killed: a handler for SIGTRAP inside it, which
// takes the breakpoints out. While ctrace lives, the handler gets only the program's own traps.
//
// Its mapping holds the code, then at RESCUE_DATA_OFFSET a struct rescue_data.
#pragma once

#define RESCUE_MAGIC 0x3165756373657274
#define RESCUE_DATA_OFFSET 4096
#define RESCUE_HANDLER_OFFSET 16
#define RESCUE_RESTORER_OFFSET 32
#define RESCUE_WRAPPER_OFFSET 48 // for the handlers of other signals, which may block SIGTRAP

#ifndef __ASSEMBLER__
#include <stdint.h>

enum { RESCUE_MOST_TEXTS = 1000, RESCUE_SIGNALS = 65, RESCUE_SIZE = 8 * 4096 };

// As rt_sigaction takes it.
struct kernel_action {
    uint64_t handler, flags, restorer, mask;
};

// Code that may hold breakpoints, and a copy of it without them. `size` 0 is an unused entry.
struct rescue_text {
    uint64_t start, original, size;
};

struct rescue_data {
    struct kernel_action program_action;
    uint32_t lock, has_restored;
    uint64_t handlers[RESCUE_SIGNALS]; // those behind the wrapper
    struct rescue_text texts[RESCUE_MOST_TEXTS];
};

_Static_assert(RESCUE_DATA_OFFSET + sizeof(struct rescue_data) <= RESCUE_SIZE, "");
#endif
