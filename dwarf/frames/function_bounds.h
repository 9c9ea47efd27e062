// A trap at a wrong address breaks the program. So what one table says of where a function lies is
// believed only if another, which the compiler wrote separately, says the same.
#pragma once
#include "dwarf/data/function_body.h"
#include "dwarf/frames/call_frames.h"

// Whether a symbol or an FDE has exactly these bounds, in an executable segment.
bool bounds_are_confirmed(struct elf_file *file, struct call_frames *frames,
                          struct address_range range);

// Whether an FDE has, as the quick search through .eh_frame_hdr finds it.
bool bounds_are_unwound(struct elf_file *file, struct address_range range);

// The function of this name, if an FDE starts where it does and holds all of it; else NULL.
const struct elf_symbol *confirmed_function_symbol(struct elf_file *file,
                                                   struct call_frames *frames, const char *name);
