// How an ELF file shares variables with others, and how it can be recognised in memory.
#pragma once
#include "dwarf/elf/elf_types.h"

enum elf_slot_kind {
    SLOT_ADDRESS,           // holds the variable's address
    SLOT_COPY,              // is the variable, which a library defines
    SLOT_THREAD_OFFSET,     // holds its distance from the thread pointer
    SLOT_THREAD_MODULE,     // holds the number of its module, and then its offset in that block
    SLOT_THREAD_DESCRIPTOR, // holds a function, and then the argument for it
};

// Memory that the loader fills so that the file's code can reach a variable.
struct elf_slot {
    enum elf_slot_kind kind;
    uint64_t address, size;
    const char *name; // NULL if no other file can take the variable's place
    bool is_defined;  // by this file, at `value`
    uint64_t value;   // an address, or an offset in the file's thread-local block
};

static inline bool elf_slot_is_thread_local(const struct elf_slot *slot)
{
    return slot->kind != SLOT_ADDRESS && slot->kind != SLOT_COPY;
}

const struct elf_slot *elf_file_slots(struct elf_file *file, size_t *count);

// The slot that holds `address`, or NULL.
const struct elf_slot *elf_file_slot_at(struct elf_file *file, uint64_t address);

// The variable of this name that the file offers to others, or NULL.
const struct elf_symbol *elf_file_export(struct elf_file *file, const char *name);

// The size of the thread-local block, with the padding that lies between a program's block and the
// thread pointer. 0 if there is none.
uint64_t elf_file_thread_block_size(const struct elf_file *file);

struct elf_data_section {
    uint64_t address, size;
    bool is_constant;
};

// Moves on to the next section with variables or constants; the loader's own tables have none.
// *index starts as 0.
bool elf_file_next_data(const struct elf_file *file, size_t *index, struct elf_data_section *ret);

// Where the build id is loaded; 0 if there is none of at least eight bytes.
uint64_t elf_file_build_id_address(struct elf_file *file);

struct shared_data;
void shared_data_free(struct shared_data *shared);
