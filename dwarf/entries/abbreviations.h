// The tables of .debug_abbrev, which say what a DIE's bytes mean, and the sizes of those bytes.
#pragma once
#include "base/arena.h"
#include "dwarf/elf/byte_reader.h"

// What the size of a form depends on. Addresses have eight bytes.
struct unit_format {
    unsigned version, offset_size;
};

enum { SIZE_VARIES = -1 };

struct field_layout {
    uint16_t name, form;
    int32_t size;      // or SIZE_VARIES
    uint64_t constant; // DW_FORM_implicit_const
};

struct abbreviation {
    uint64_t code;
    unsigned tag;
    bool has_children, has_sibling;
    int64_t size; // of all fields, or SIZE_VARIES
    const struct field_layout *fields;
    size_t field_count;
};

struct abbreviations {
    const struct abbreviation *items; // by code
    size_t count;
};

// The table ends where it is damaged.
struct abbreviations abbreviations_read(struct arena *arena, struct byte_reader in,
                                        struct unit_format format);

// NULL if the table has no such code.
const struct abbreviation *abbreviation_find(const struct abbreviations *table, uint64_t code);

// The number that a field starts with: its value, an offset, an index, or the length of the block
// that follows. Not for DW_FORM_string. Fails `in` if the form is unknown.
uint64_t form_read_number(struct byte_reader *in, unsigned form, struct unit_format format);

void form_skip(struct byte_reader *in, unsigned form, struct unit_format format);

static inline void field_skip(struct byte_reader *in, const struct field_layout *field,
                              struct unit_format format)
{
    if (field->size == SIZE_VARIES)
        form_skip(in, field->form, format);
    else
        read_bytes(in, (uint64_t)field->size);
}
