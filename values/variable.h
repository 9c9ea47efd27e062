// A variable as a site lists it: all that reading its value needs, apart from where it lies.
#pragma once
#include "values/shape/shape.h"

#define OPTIMIZED_OUT "<optimized out>"
#define NOT_CAPTURED "<not captured>"

enum { MOST_INDIRECTIONS = 4 };

struct variable_spec {
    uint32_t index; // dense
    const char *name;
    struct shape *shape;
    uint8_t dimension_count; // of a VLA, or of one that it points to
    uint8_t indirections; // it is a pointer without an address; what is captured lies so far behind
    bool is_argument;
    bool may_be_optimised_out; // which is then why it has no value, if it has none
    // If not 0: a RECORD_FLAT of this size has all its bytes, and no function's address among them.
    uint32_t plain_size;
    // A mask of what was optimised out in its first MOST_ASSEMBLED bytes, or NULL.
    const uint8_t *gaps;
    uint64_t static_address; // 0 unless it lies there for the whole run
};

// The shape of what lies at its place.
struct shape *variable_captured_shape(struct shapes *shapes, const struct variable_spec *variable);

// Whether its dimensions end in rows of char, which are shown as strings.
bool variable_has_text_rows(struct shapes *shapes, const struct variable_spec *variable);

// How many values a walk keeps of it.
uint32_t variable_budget(struct shapes *shapes, const struct variable_spec *variable);

// These numbers are part of the log's format.
enum place_state {
    PLACE_PRESENT,
    PLACE_ABSENT,     // the debug information gives it no place here
    PLACE_UNREADABLE, // it has one, which could not be read
    PLACE_UNSET,      // nothing has written it
    PLACE_GARBAGE,    // likewise, and what lies there was recorded
    PLACE_LOST,       // its record was damaged
};

// Where a variable lies at one step.
struct variable_place {
    uint64_t address; // 0 if it has none
    uint32_t state;   // enum place_state
    uint32_t size;    // of `bytes`
    // Its dimensions; then, if it has no address, its value.
    const uint8_t *bytes;
};
