// From a value of a run to the line that has written it.
#pragma once
#include "model/value_path.h"
#include "query/step_place.h"
#include "run/variables.h"

struct extent_in_memory {
    uint64_t address, size;
};

static inline struct extent_in_memory located_extent(struct located at)
{
    return (struct extent_in_memory){ at.address,
                                      at.address && at.value->type ? at.value->type->size : 0 };
}

// Of a string that lies behind a pointer, with its NUL.
static inline struct extent_in_memory text_extent(const struct value *value)
{
    bool is_there = value->kind == VALUE_STRING && value->address;
    return (struct extent_in_memory){ is_there ? value->address : 0,
                                      is_there ? value->count + 1ULL : 0 };
}

// The latest change of the value's own bytes, of its text, or of a container's elements.
struct found_change located_last_change(struct variables *variables, struct located at);

static inline bool located_find_writer(struct variables *variables, struct located at,
                                       struct write_origin *ret)
{
    *ret = located_last_change(variables, at).origin;
    return ret->line;
}

static inline struct step_place place_of_write(const struct write_origin *origin)
{
    return (struct step_place){ origin->step, origin->call->function, origin->line->file,
                                origin->line->line };
}

// Whether the variable outlives its call. `state` is NULL for a trace without a log, which has no
// addresses of frames.
static inline bool variable_is_static(const struct variable *variable, const struct replay *state)
{
    if (state && state->frame_address)
        return variable->address && !is_near_frame(state->frame_address, variable->address);
    return variable->address && variable->address < LIBRARIES_START;
}
