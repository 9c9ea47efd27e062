// The parts of an ELF file. Addresses are those of the file, before any load bias.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct elf_file;

struct elf_segment { // a PT_LOAD
    uint64_t address, offset, file_size, memory_size;
    bool executable;
};

struct elf_symbol {
    const char *name; // without a version
    uint64_t address, size;
};
