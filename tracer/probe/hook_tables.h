// Hooks report what moved code, and the code that it calls, do to memory. They make no steps.
//
// Whenever moved code leaves its function, it notes the destination. Each way into moved code has a
// door, which compares that note with its own address. If they differ, other code has run between:
// a known function, whose writes the door's hook then works out, or else unseen code.
//
// Code without steps, such as a template's, does not report what it stores in the frames below the
// innermost recorded one. It tags its destinations instead, so that the door of a function with
// steps, as of a lambda, copies those frames. Its own doors ignore the tag.
#pragma once
#include "tracer/probe/tables.h"

enum hook_action {
    HOOK_STORE,
    HOOK_NOTE_ADDRESS, // of the store that follows, for either of the next two
    HOOK_NOTED_STORE,
    HOOK_STRING_STORE,
    HOOK_BEGIN_FRAME,
    HOOK_UNSEEN,
    HOOK_RETURN, // the door behind a call
    HOOK_ENTER,  // any other door; `store.offset` is its address
};

enum { LARGEST_STORE = 64 };

// It goes to base + index * scale + offset.
struct table_store {
    uint8_t base, index, scale, size;
    bool is_thread_local;
    bool is_conditional; // it has been made only if EXCHANGE_DONE_FLAG is set
    int64_t offset;
};

enum { SOURCE_NONE, SOURCE_AT_HAND, SOURCE_NOTED };

struct table_hook {
    uint32_t number;
    uint8_t action;
    bool looks_at_output; // as a site would, so that output comes before the writes behind it
    // Where the bytes of a plain copy have come from: SOURCE_NOTED is followed by the further slots
    // of the notes' `bases`, which then stand for the base.
    uint8_t source_kind;
    bool is_stepless; // its function is
    bool
        is_simple; // a HOOK_STORE of up to 8 bytes, with no condition and outside the thread's data
    bool is_in_frame; // its store goes to a fixed place in its own frame
    bool is_private;  // and no pointer leads there
    struct table_store store, source;
};

#define STEPLESS_TAG 0x80000000U

static inline bool is_same_destination(uint32_t a, uint32_t b)
{
    return !((a ^ b) & ~STEPLESS_TAG);
}

// As a destination: plus the index of a struct table_known.
#define KNOWN_DESTINATION 0xffff0000U

// Where a known function has a value: in one of its arguments, which count from 1, or in these.
enum { KNOWN_RESULT = 7, KNOWN_STDIN, KNOWN_STDOUT, KNOWN_STDERR };

// What a known function writes at `where`, which may be NULL. `amount` names a value too.
enum known_rule {
    RULE_NOTHING,
    RULE_BYTES,      // `amount` bytes
    RULE_COPY,       // the same, from argument 2
    RULE_RANGE,      // as many as lie between argument 2 and `amount`
    RULE_FILL,       // the same, all equal
    RULE_FIXED,      // `size` bytes
    RULE_IF_ZERO,    // the same, if it returns 0
    RULE_CHANGES,    // some of `size` bytes, or none
    RULE_TEXT,       // a text and its NUL, if it returns no NULL
    RULE_APPENDED,   // the text of argument 2, or `amount` bytes of it, at the end of one
    RULE_LINE,       // as fgets()
    RULE_GROWN_LINE, // as getline()
    RULE_TOKEN,      // as strtok()
    RULE_RESULT,     // as many bytes as it returns
    RULE_ITEMS,      // as fread()
    RULE_PRINTED,    // as many and a NUL, but no more than `amount`
    RULE_SCANNED,    // as scanf(); `where` is the format
    RULE_MAPS,       // nothing, but what it maps is the program's own
    RULE_JUMPS,      // nothing, and it returns elsewhere
    RULE_STRING,     // some of a std::string and its text
    RULE_LIST_NODE,  // some links of a node of a std::list, and of its neighbours
    RULE_TREE,       // some links on the way from a node of a std::map up to its root
};

struct known_write {
    uint8_t rule, where, amount;
    uint16_t size;
};

struct table_known {
    uint8_t pointers; // a bit for each argument, from bit 0, that it goes through
    uint8_t count;    // the argument that says how far, or 0
    uint8_t stream;   // the FILE that it works on, or 0
    uint8_t format;   // as of printf(), or 0
    bool has_list;    // what that prints is in a va_list
    struct known_write writes[2];
};
