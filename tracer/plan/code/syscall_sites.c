#include "tracer/plan/code/syscall_sites.h"

#include "tracer/cpu/routines.h"
#include "tracer/plan/core/module_lookup.h"

enum { UNKNOWN_NUMBER = -1 };

// Decodes from the function's start: bytes that look like the instruction may be part of another.
static void scan_function(const uint8_t *bytes, uint64_t start, uint64_t size, uint32_t number,
                          address_list *sites)
{
    size_t before = sites->count;
    bool names_number = false;
    int64_t loaded = UNKNOWN_NUMBER;
    struct instruction next;
    for (uint64_t at = 0; at < size && instruction_decode(bytes + at, size - at, start + at, &next);
         at += next.length) {
        names_number |= next.flow == FLOW_NEXT && next.target == number;
        if (next.is_syscall && (loaded == UNKNOWN_NUMBER || loaded == number))
            vector_push(sites, next.address);
        if (next.loads_syscall_number)
            loaded = (int64_t)next.target;
        else if (next.is_syscall || next.flow != FLOW_NEXT)
            loaded = UNKNOWN_NUMBER;
    }
    if (!names_number)
        sites->count = before;
}

void module_syscall_sites(const struct module_plan *module, uint32_t number, address_list *sites)
{
    size_t count;
    const struct frame_entry *entries = call_frames_index(module->binary->frames, &count);
    for (size_t i = 0; i + 1 < count; i++) {
        uint64_t start = entries[i].start + module->bias,
                 size = entries[i + 1].start - entries[i].start;
        const uint8_t *bytes = module_bytes(module, start, size);
        if (bytes && memmem(bytes, size, syscall_instruction, SYSCALL_LENGTH) &&
            memmem(bytes, size, &number, sizeof(number)) && !module_function_at(module, start))
            scan_function(bytes, start, size, number, sites);
    }
}
