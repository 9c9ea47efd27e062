// The call stack of a stopped thread, for where ctrace did not watch it grow.
#pragma once
#include "base/vector.h"
#include "tracer/process/memory.h"
#include "tracer/x86_64/registers.h"

struct unwind_entry {
    uint64_t start, fde;
};

// The unwind information of one module. Addresses are before the bias.
struct unwind_table {
    uint64_t start, end; // of its code, after the bias
    uint64_t bias;
    uint64_t header;                    // .eh_frame_hdr, or 0
    const struct unwind_entry *entries; // sorted; used if there is no header
    size_t entry_count;
};

struct unwind_source {
    const struct memory *memory;
    bool (*find_table)(void *context, uint64_t pc, struct unwind_table *table);
    void *context;
};

struct unwound_frame {
    uint64_t pc;
    bool is_caller; // `pc` is a return address, and only the preserved registers are right
    uint64_t registers[TABLE_REAL_REGISTERS];
};

typedef VECTOR(struct unwound_frame) unwound_stack;

// Adds up to `limit` frames, innermost first. `pc_is_wild` says that a call led nowhere.
void unwind_stack(const struct unwind_source *source, const struct registers *registers,
                  bool pc_is_wild, size_t limit, unwound_stack *frames);
