// A debugging information entry and its own attributes, in whichever form and file they are. A DIE
// is a plain value that is read in place from the mapped file. What is damaged reads as missing.
#pragma once

#include "dwarf/entries/reader.h"

struct die {
    // NULL if there is no such DIE: it then has no tag, attributes or children.
    const struct abbreviation *handle;
    struct unit *unit;
    uint64_t id;
    unsigned tag;
    uint64_t parent;           // private
    struct byte_reader fields; // private
};

enum attribute_kind {
    ATTRIBUTE_ABSENT,
    ATTRIBUTE_UNREADABLE,
    ATTRIBUTE_CONSTANT, // flags too
    ATTRIBUTE_ADDRESS,
    ATTRIBUTE_REFERENCE, // `number` is the id of a DIE
    ATTRIBUTE_OFFSET,    // into another section
    ATTRIBUTE_LIST_INDEX,
    ATTRIBUTE_STRING,
    ATTRIBUTE_BLOCK, // expressions too
};

// The fields that its kind does not use are zero. What they point to lives as long as the reader.
struct attribute {
    enum attribute_kind kind;
    struct unit *unit; // of the DIE that has it
    uint64_t number;   // zero-extended, unless its form is a signed one
    bool is_negative;
    const char *text;
    struct bytes block;
};

bool die_has(const struct die *die, unsigned name);

struct attribute die_attribute(const struct die *die, unsigned name);
