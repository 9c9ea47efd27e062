// A value of the traced program, as a tree.
#pragma once
#include "model/catalog.h"

// CodeTracer rejects JSON that nests 128 levels, and a container costs two.
enum { VALUE_MAX_NESTING = 48 };

enum { MOST_LINK_WORDS = 15 };

enum value_kind {
    VALUE_NONE,      // a null pointer, or no result
    VALUE_INT,       // `integer`
    VALUE_BIG_INT,   // `text` is the magnitude, big-endian, without leading zeros; `negative`
    VALUE_FLOAT,     // `text` is a JSON number, or NaN, inf or -inf
    VALUE_BOOL,      // `integer` is 0 or 1
    VALUE_STRING,    // `text`; `address`, if it lies behind a pointer and that is known
    VALUE_RAW,       // `text`, shown as it is: an enumerator, a function's name
    VALUE_ERROR,     // `text` says why there is no value, as in <optimized out>; maybe `garbage`
    VALUE_ADDRESS,   // a pointer that was not followed: `address`
    VALUE_REFERENCE, // a pointer that was: `address`, `block`, two flags, and one of `items`
    VALUE_SEQUENCE,  // `items`; `omitted` more were cut
    VALUE_STRUCT,    // `items`, one for each field of the type; tuples too
    VALUE_OMITTED,   // stands for a value that was cut as a whole
};

// Why a value shows less than there is.
enum value_cut {
    CUT_NONE,
    CUT_DEPTH,      // an address: --depth, or nothing is known of what it points to
    CUT_ELEMENTS,   // an address, a sequence or an omitted value: --elements
    CUT_TEXT,       // a string: --text
    CUT_CYCLE,      // an address: it points to a value that encloses this one
    CUT_UNREADABLE, // an address, or a string: the memory is not there
};

// Why memory has no value to show.
enum absence {
    ABSENCE_NONE, // for any other error
    ABSENCE_UNSET,
    ABSENCE_FREED,
    ABSENCE_RETURNED,
    ABSENCE_PAST_END,
    ABSENCE_LAST_SEEN,  // the recording has only what an earlier step saw there
    ABSENCE_UNRECORDED, // or not even that
};

struct value {
    uint8_t kind;           // enum value_kind
    uint8_t cut : 4;        // enum value_cut
    uint8_t link_words : 4; // of a container: so many words before each element link its nodes
    bool negative : 1, is_mutable : 1;
    bool is_fresh : 1;        // all of its target is still as the allocator handed it out
    bool has_unset_parts : 1; // it is unset as a whole, and `garbage` holds its unset parts
    bool is_text_pointer : 1; // a string that is a `char *`, as against an array of char
    uint8_t unit_size : 3;    // of a wide string, whose `text` is UTF-8 and which lies at `block`
    uint8_t absence;          // enum absence, of a VALUE_ERROR
    uint32_t count;           // bytes of `text`, or number of `items`
    const struct type *type;
    union {
        int64_t integer;
        const char *text; // any bytes, not terminated
        const struct value *items;
    };
    union {
        uint64_t address;
        uint64_t omitted;
        const struct value *garbage; // what lies in an unset variable, or was last seen; or NULL
    };
    union {
        // Of a pointer: the start of its heap block, unless that is `address`. Of a library's
        // container: where its elements lie in a row. Of a virtual base: where it lies. 0 if there
        // is no such place, or it is not known.
        uint64_t block;
        uint64_t freed_by; // ABSENCE_FREED: one more than the step that did it, or 0
    };
    uint64_t place; // where it lies, if that is in a container's node or inside a std::any; or 0
};

static inline bool value_has_text(const struct value *value)
{
    return value->kind == VALUE_BIG_INT || value->kind == VALUE_FLOAT ||
           value->kind == VALUE_STRING || value->kind == VALUE_RAW || value->kind == VALUE_ERROR;
}

static inline bool value_has_parts(const struct value *value)
{
    return value->kind == VALUE_STRUCT || value->kind == VALUE_SEQUENCE;
}

static inline bool value_has_items(const struct value *value)
{
    return value->kind == VALUE_REFERENCE || value_has_parts(value);
}

// A pointer that is not null, whether it was followed or not.
static inline bool value_has_address(const struct value *value)
{
    return value->kind == VALUE_ADDRESS || value->kind == VALUE_REFERENCE;
}

struct variable {
    const struct name *name;
    const struct value *value;
    uint64_t address; // 0 where it has none
    // A promise that lets a sink reuse its own text: whenever `slot` and `version` are those of an
    // earlier variable, so are the name and the value. Slots are dense. Version 0 promises nothing.
    uint32_t slot;
    uint64_t version;
};
