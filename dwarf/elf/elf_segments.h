// What an ELF file loads, and which of that is code.
#pragma once

#include "dwarf/elf/elf_types.h"

const struct elf_segment *elf_file_segments(const struct elf_file *file, size_t *count);

// The bytes that a segment loads to [address, address + size), or NULL.
const uint8_t *elf_file_bytes(const struct elf_file *file, uint64_t address, uint64_t size);

// Whether [start, end) lies in one executable section. The linker leaves the DWARF of code that it
// discards in place, with addresses that fail this test.
bool elf_file_is_code(const struct elf_file *file, uint64_t start, uint64_t end);
