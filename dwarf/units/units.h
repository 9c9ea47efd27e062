// Lists the units of a section of DIEs. Of each, only the header and the first DIE are read.
#pragma once
#include "dwarf/entries/reader.h"

struct wanted_section {
    const char *name;
    struct bytes *bytes; // left empty if the file has no such section
};

MUST_USE struct error *sections_load(struct elf_file *file, const struct wanted_section *wanted,
                                     size_t count);

// .debug_info and what goes with it.
MUST_USE struct error *die_sections_load(struct elf_file *file, struct die_sections *ret);

// Gives the section its ids, so it must live as long as the reader. This moves the reader's units.
MUST_USE struct error *units_add(struct reader *reader, const struct elf_file *file,
                                 struct die_sections *sections);

// Gives a partial unit what it does not say of itself.
void unit_take_compilation(struct unit *part, const struct unit *whole);
