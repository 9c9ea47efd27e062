// The call stack of a stopped thread, for where ctrace did not watch it grow.
#pragma once
#include "base/vector.h"
#include "tracer/cpu/registers.h"
#include "tracer/process/memory.h"

// An FDE in the program's .eh_frame, and the start of the code that it describes.
struct unwind_entry {
    uint64_t start, fde;
};

struct unwind_source {
    const struct memory *memory;
    // Must give only an FDE that it has checked: libunwind crashes on damaged ones.
    bool (*find_entry)(void *context, uint64_t pc, struct unwind_entry *entry);
    void *context;
};

struct unwound_frame {
    uint64_t pc;
    bool is_caller; // `pc` is a return address, and only the preserved registers are right
    uint64_t registers[GENERAL_REGISTERS];
};

typedef VECTOR(struct unwound_frame) unwound_stack;

// Adds up to `limit` frames, innermost first. `pc_is_wild` says that a call led nowhere.
void unwind_stack(const struct unwind_source *source, const struct registers *registers,
                  bool pc_is_wild, size_t limit, unwound_stack *frames);
