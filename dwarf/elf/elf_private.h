// The inside of an ELF file, which only dwarf/ may look at.
#pragma once
#include "base/map.h"
#include "base/vector.h"
#include "dwarf/elf/byte_reader.h"
#include "dwarf/elf/elf_types.h"

struct code_section {
    uint64_t address, size;
};

struct elf_file {
    char *name;
    struct Elf *elf;
    struct bytes image;
    uint64_t frame_header; // the address of .eh_frame_hdr, or 0
    VECTOR(struct elf_segment) segments;
    VECTOR(struct code_section) code;
    struct symbol_tables *symbols; // NULL until they are asked for
    struct shared_data *shared;    // likewise
    struct elf_file *debug_file;   // the separate one, or NULL
    struct map inflated;           // the sections that libelf cannot inflate, by their offset
};
