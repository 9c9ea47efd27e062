// What expression.c and operators.c share while they translate one expression.
#pragma once
#include "base/arena.h"
#include "base/vector.h"
#include "dwarf/data/location.h"
#include "dwarf/elf/byte_reader.h"

#include <dwarf.h>

enum { WORD_SIZE = 8, HIGHEST_REGISTER = 255 };

struct translation {
    struct arena *arena;
    struct byte_reader in; // fails too at what cannot be translated
    struct bytes addresses;
    struct unit *unit; // NULL if there are no DIEs to refer to
    VECTOR(struct location_part) parts;

    // The part being read. Once its kind is other than PART_MEMORY, only a piece may follow.
    struct location_part part;
    VECTOR(struct operation) operations;
    VECTOR(size_t) bytes_left; // for each of those, before its opcode
    size_t end;                // and behind the last
    size_t depth;
    bool branches; // so the depth is not known
};

static inline void require(struct translation *self, bool condition)
{
    if (!condition)
        read_fail(&self->in);
}

static inline bool is_discarded(uint64_t address)
{
    return address == 0 || address == UINT64_MAX;
}

static inline bool makes_thread_local(unsigned opcode)
{
    return opcode == DW_OP_form_tls_address || opcode == DW_OP_GNU_push_tls_address;
}

// Adds the operations for an opcode that computes. A branch gets as its operand the number of bytes
// that are left at its target. False for any other opcode.
bool translate_operator(struct translation *self, unsigned opcode);

// Reads a reference of this size, to a DIE of the unit or else of its section.
struct referred_die *translate_reference(struct translation *self, size_t size, bool is_in_unit);
