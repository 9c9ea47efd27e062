// The sections of an ELF file, inflated.
#pragma once

#include "base/error.h"
#include "dwarf/elf/byte_reader.h"
#include "dwarf/elf/elf_types.h"

struct elf_section {
    const char *name;
    struct bytes bytes; // empty if the file has no such section
    uint64_t address;
    size_t index; // 0 if there is none
};

// Inflates the section if it is compressed. The bytes live as long as the file; `name` must too.
// A .debug_ section comes from the separate debug file if that has it.
MUST_USE struct error *elf_file_section(struct elf_file *file, const char *name,
                                        struct elf_section *ret);

// Moves on to the next section of the same name. Neither of these looks at the debug file.
MUST_USE struct error *elf_file_next_section(struct elf_file *file, struct elf_section *section);

bool elf_file_has_section(const struct elf_file *file, const char *name);

// The name at this offset of the table of section names, or an empty one.
const char *elf_section_name(const struct elf_file *file, uint32_t offset);
