// From a value of a run to the line that has written it.
#pragma once
#include "model/value_path.h"
#include "query/step_place.h"
#include "run/variables.h"

static inline struct extent_in_memory located_extent(struct located at)
{
    uint64_t address = located_address(at);
    return (struct extent_in_memory){ address,
                                      address && at.value->type ? at.value->type->size : 0 };
}

struct extent_visitor {
    void (*visit)(void *context, struct extent_in_memory extent);
    void *context;
    bool takes_text_pointers; // what a `char *` leads to counts as a part of it
};

// False if it has elements without an address, as a vector<bool> does.
bool located_is_placed(struct located at);

// Visits the value's own bytes, its texts, and the elements and links of its containers.
void located_visit_extents(struct located at, const struct extent_visitor *visitor);

// The latest change of those. It is all zeros unless the value is placed.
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
