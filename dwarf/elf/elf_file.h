// Opens an ELF program or library on disk.
#pragma once
#include "base/error.h"
#include "dwarf/elf/elf_segments.h"
#include "dwarf/elf/elf_symbols.h"

// Reads `path`; messages call it `name`. Fails, saying what the file is instead, unless it is a
// 64-bit executable or shared object for this CPU. Keeps no descriptor open, so that a run can load
// any number of files.
MUST_USE struct error *elf_file_open(const char *path, const char *name, struct elf_file **ret);
// Opens a file that only holds debug information, and so need not be linked. NULL if it cannot.
struct elf_file *elf_companion_open(const char *path);

void elf_file_close(struct elf_file *file);
