// Call frame information: .eh_frame, or .debug_frame for code that the former lacks.
#pragma once
#include "dwarf/data/function_body.h"
#include "dwarf/elf/elf_file.h"

struct call_frames;

struct frame_entry {
    uint64_t start; // of the code that it describes
    uint64_t fde;   // the address of its FDE in .eh_frame
};

// Never fails: a file without the information yields one that knows nothing. `file` must outlive
// it.
struct call_frames *call_frames_open(struct elf_file *file);
void call_frames_close(struct call_frames *frames);

// How to compute the canonical frame address before the instruction at `address` runs. Empty if
// that is not known. It lives until `frames` is closed.
struct expression call_frames_cfa(struct call_frames *frames, uint64_t address);

// The code that the FDE for `address` describes; zeros if there is none.
struct address_range call_frames_bounds(struct call_frames *frames, uint64_t address);

// The FDE for `address` in .eh_frame. False unless there is one that is safe to unwind by.
bool call_frames_entry(struct call_frames *frames, uint64_t address, struct frame_entry *ret);

// All FDEs of .eh_frame, by `start`.
const struct frame_entry *call_frames_index(struct call_frames *frames, size_t *count);
