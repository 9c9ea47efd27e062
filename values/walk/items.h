// What a walk over one variable yields, as bytes. Every part is padded to a multiple of 8.
//
//     variable = record_variable, its dimensions, then items; the first is the ITEM_ROOT
//              | record_variable, its bytes: if it leads nowhere, it needs no walk
//              | record_variable, its dimensions: if its bytes are known anyway
//     item     = record_item, and what its kind says
//
// The items hold all that the walk has read or asked. A log keeps those answers, so that the same
// walk gives the same result later. Only such a later walk adds the links that decoding needs.
//
// No item holds the variable's own address, so equal bytes mean an equal value.
#pragma once
#include <stdint.h>

#define RECORD_PADDED(size) (((uint64_t)(size) + 7) & ~(uint64_t)7)

enum record_state { RECORD_WALKED, RECORD_FLAT, RECORD_PLACED, RECORD_ABSENT, RECORD_UNREADABLE };

struct record_variable {
    uint64_t address; // 0 if it is not in memory
    uint32_t size;    // of what follows, without its padding
    uint32_t state;
};

enum item_kind {
    ITEM_ROOT,       // a record_piece of the variable itself
    ITEM_OBJECTS,    // a record_piece of objects in a row
    ITEM_GATHERED,   // a record_piece, with the address of each object before the first of them
    ITEM_TEXT,       // bytes; `detail` is an enum text_end
    ITEM_BYTES,      // bytes that only steer the walk, such as the links of a container
    ITEM_COOKIE,     // likewise, but they may just as well be data of the program
    ITEM_UNSHOWN,    // bytes that nothing shows, but whose changes are to be dated
    ITEM_REGION,     // a record_region, or nothing if the address lies in none
    ITEM_DERIVED,    // a record_derived; `address` is the vtable
    ITEM_UNREADABLE, // nothing
    ITEM_TARGET,     // a record_target, for the piece that follows
    ITEM_VOID,       // a piece that could not be read after all
};

struct record_item {
    uint64_t address;
    uint32_t size; // of what follows, without its padding
    uint32_t kind : 4, detail : 28;
};

// `count` packed objects follow, and perhaps for each of them a link per pointer.
struct record_piece {
    struct record_item item; // `detail` is the index of their shape
    uint32_t count;
    uint32_t budget; // values to show of each object
};

// With TEXT_HAS_EXTRA, the last byte is no part of the text: it is the NUL, or shows that none
// came.
enum text_end { TEXT_WHOLE, TEXT_TOO_LONG, TEXT_RUNS_OUT, TEXT_HAS_EXTRA = 4 };

struct record_region {
    struct record_item item; // `detail` is the region's kind and flags
    uint64_t start;
    // `origin` is one more than the index of its type's shape, or than the number of its site.
    uint64_t size : 38, origin : 26;
};

enum { REGION_KIND_BITS = 3 };

struct record_derived {
    struct record_item item; // `detail` is the index of the declared shape
    uint64_t actual;         // that of the object's own
};

// What is known of the memory that a pointer leads to.
struct record_target {
    struct record_item item;
    uint64_t length; // in elements, from there to the end; 0 for a plain single one
    uint64_t block;  // the start of its heap block, or 0; of a container: its elements, if in a row
    uint32_t kind;   // enum region_kind; no piece follows if that is freed or returned
    uint32_t site;   // then one more than the number of the site where that happened, or 0,
    uint64_t since;  // and likewise of the step
    uint64_t derived; // one more than the index of its shape, if that is more than the pointer says
};

// LINK_FIRST_PIECE and above: that, plus the offset of an item from the end of the record_variable,
// plus flags.
enum record_link {
    LINK_NOT_FOLLOWED,
    LINK_UNREADABLE,
    LINK_CYCLE,
    LINK_NO_BUDGET,
    LINK_PAST_END,
    LINK_INACTIVE, // it lies in a variant that is not there
    LINK_INVALID,  // a container that has not been made yet, or is being changed
    LINK_FIRST_PIECE = 8
};
enum { LINK_HAS_TARGET = 1, LINK_IS_FRESH = 2, LINK_FLAGS = 7 };
