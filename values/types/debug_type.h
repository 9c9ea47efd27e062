// The types of the traced program, from its debug information or from a log.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// These numbers are part of the log's format.
enum debug_type_kind {
    DEBUG_VOID,
    DEBUG_SIGNED,
    DEBUG_UNSIGNED,
    DEBUG_CHAR, // plain `char` alone; `is_signed` tells which sort
    DEBUG_BOOL,
    DEBUG_FLOAT,   // IEEE, of 2, 4, 8 or 16 bytes
    DEBUG_X87,     // long double
    DEBUG_COMPLEX, // two of `element`
    DEBUG_ENUM,
    DEBUG_POINTER, // references too
    DEBUG_ARRAY,   // one dimension: int[2][3] is an array of arrays
    DEBUG_STRUCT,  // classes too, with their bases as leading members
    DEBUG_UNION,
    DEBUG_VARIANT,   // a Rust enum with data: `tag` tells which of the members is there
    DEBUG_CONTAINER, // never read: what the plan makes of a library type
    DEBUG_FUNCTION,
    DEBUG_OPAQUE, // declared but nowhere defined, damaged, or of a sort that is not understood
};

struct debug_member {
    const char *name; // NULL for an unnamed struct or union
    struct debug_type *type;
    uint64_t offset;    // of its first byte
    uint8_t bit_offset; // a bit-field starts this far (0 to 7) above that byte's lowest bit
    uint8_t bit_size;   // 0 unless it is a bit-field
    bool is_base;
    // A virtual base lies as far from the struct as its vtable says this many bytes before its
    // start.
    uint32_t virtual_slot;
    // In a DEBUG_VARIANT: the tag that means this member, unless it stands for all other tags.
    bool has_tag;
    uint64_t tag;
};

struct debug_enumerator {
    const char *name;
    uint64_t value; // sign-extended if the enum is signed
};

enum array_length {
    LENGTH_FIXED,    // `count`
    LENGTH_UNKNOWN,  // a flexible array member, or a bound that the compiler did not describe
    LENGTH_COMPUTED, // a VLA: the contents of `computed_count`, in the frame that declared it
};

// A typedef or qualified type is a copy of the type behind it under another name, so no user has
// to look through anything. Members lie inside their struct, and no type contains itself.
struct debug_type {
    enum debug_type_kind kind;
    const char *name;         // as C spells it: size_t, const char *, int[2][3], int (*)(int)
    struct debug_type *plain; // without typedefs and qualifiers; itself if it has none
    uint64_t size;            // 0 if it is not known until run time, or not at all
    bool is_const;
    bool is_signed;              // DEBUG_CHAR, DEBUG_ENUM, DEBUG_SIGNED
    bool is_big_endian;          // a number, whose bit-fields then count from the top of a byte
    bool is_vector;              // DEBUG_ARRAY: a SIMD type
    bool is_passed_by_reference; // a C++ class that cannot be copied bit by bit
    bool passing_is_unknown;     // a small one of which DWARF does not tell that
    bool is_polymorphic;         // it starts with a pointer to its vtable, which is no member
    bool is_rust;
    bool is_view;          // see view.h
    bool is_unicode;       // DEBUG_UNSIGNED: a Rust char
    bool points_to_one;    // DEBUG_POINTER: a reference or `this`, which has no array behind it
    const char *full_name; // of a struct of C++ or Rust, with its scopes and as DWARF spells it
    uint64_t alignment;    // 0 unless DWARF states it

    struct debug_type *element; // DEBUG_ARRAY, DEBUG_COMPLEX
    enum array_length length;
    uint64_t count;
    // The number of elements, as a location of 8 bytes whose single part is a PART_VALUE.
    // A log has none.
    const struct location_list *computed_count;

    const struct debug_member *members;
    size_t member_count;
    const struct debug_enumerator *enumerators;
    size_t enumerator_count;
    const struct debug_member *tag; // DEBUG_VARIANT; NULL if only one member is possible

    struct debug_pointee *pointee; // private to dwarf/
};

// How many bytes a bit-field touches.
static inline uint64_t member_bit_bytes(const struct debug_member *member)
{
    return (member->bit_offset + member->bit_size + 7U) / 8;
}

// A tag that is a bit-field has the lowest bits of its bytes.
static inline uint64_t variant_tag_mask(const struct debug_type *type)
{
    unsigned bits = type->tag->bit_size;
    return bits && bits < 64 ? ((uint64_t)1 << bits) - 1 : UINT64_MAX;
}

// The member of a DEBUG_VARIANT that these bytes of its tag stand for, or NULL.
const struct debug_member *variant_for(const struct debug_type *type, const uint8_t *tag_bytes);

static inline bool type_has_members(const struct debug_type *type)
{
    return type->kind == DEBUG_STRUCT || type->kind == DEBUG_UNION || type->kind == DEBUG_VARIANT;
}
