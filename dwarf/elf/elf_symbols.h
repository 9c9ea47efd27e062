// The symbols and imports of an ELF file, from .symtab, .dynsym and the dynamic relocations. They
// are read when they are first asked for.
#pragma once

#include "dwarf/elf/elf_types.h"

// The function that holds `address`, or NULL. Of several names the plainest is chosen. A PLT stub
// that stands for an imported function's address counts as that function.
const struct elf_symbol *elf_file_function_at(struct elf_file *file, uint64_t address);

// Those functions by address, from index 0 on; NULL behind the last.
const struct elf_symbol *elf_file_nth_function(struct elf_file *file, size_t index);

// The defined function or object of this name, or NULL.
const struct elf_symbol *elf_file_symbol(struct elf_file *file, const char *name);

// The defined objects that have a size, local ones too, by address and one for each. Thread-local
// ones are left out.
const struct elf_symbol *elf_file_objects(struct elf_file *file, size_t *count);

// The words that the loader fills with the address of a named function (GOT entries, and
// pointers in data). `address` is that of the word.
const struct elf_symbol *elf_file_imports(struct elf_file *file, size_t *count);

// Whether the linker has left a function at this address visible to other object files.
bool elf_file_has_global_at(const struct elf_file *file, uint64_t address);

// The address of the function of this name if other symbols have that address too, or else 0.
uint64_t elf_file_alias_address(struct elf_file *file, const char *name);

// The thread-local variable at offset 0, or NULL if no symbol table names it.
const struct elf_symbol *elf_file_first_thread_local(struct elf_file *file);

struct symbol_tables;
void symbol_tables_free(struct symbol_tables *tables);
