// Finds all units of a file: its own, and those in dwz, .dwo and .dwp files.
#pragma once

#include "dwarf/entries/reader.h"

// Lists the units. `reader` must be all zeros, and be closed even if this fails.
MUST_USE struct error *die_reader_open(struct reader *reader, struct elf_file *file,
                                       const struct debug_search *search);

void die_reader_close(struct reader *reader);
