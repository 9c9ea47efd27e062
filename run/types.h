// The types of a log. Each is checked to be one that the walk and the decoder can rely on.
#pragma once
#include "base/arena.h"
#include "base/vector.h"
#include "log/codec.h"
#include "values/types/view.h"

typedef VECTOR(const char *) text_list;

// NULL for none, which only some texts may be.
const char *take_text(struct cursor *cursor, const text_list *texts, bool is_needed);

struct stored_type {
    struct view view; // `element` is also the target of a pointer
    uint32_t depth, parts;
};

// Set the first two members; the rest starts as zeros.
struct stored_types {
    struct arena *arena;
    const text_list *texts;
    VECTOR(struct stored_type *) by_number;
    struct debug_type *unknown;
};

// Each of these reads one record, and fails the cursor if it makes no sense.
void types_take_type(struct stored_types *types, struct cursor *record);
void types_take_alias(struct stored_types *types, struct cursor *record);
void types_take_target(struct stored_types *types, struct cursor *record);

// Reads the number of a type that has been defined. Returns a stand-in after a failure.
struct debug_type *take_type(struct stored_types *types, struct cursor *cursor);

// What a pointer of these types points to.
struct debug_type *stored_type_target(struct debug_type *pointer);

void types_free(struct stored_types *types);
