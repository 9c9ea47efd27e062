// Carries out the operations of a log: it keeps the memory, the calls and the places of variables
// up to date, and yields the events, without their values.
#pragma once
#include "run/replay_state.h"

// Goes to the start of a chunk, whose operations the caller sets next.
void replay_restart(struct replay *replay, size_t chunk, uint64_t first_step);

enum replay_outlook { REPLAY_IS_DRY, REPLAY_HAS_STEP, REPLAY_HAS_OTHER_EVENT };

// Carries out what comes before the next event. Once it is dry, the operations have run out, or
// have failed.
enum replay_outlook replay_approach(struct replay *replay);

// Takes the next event. Returns false if it is dry.
bool replay_next(struct replay *replay);

// Of a variable of the latest visit's site. It is valid until the next event.
static inline struct variable_place replay_place(const struct replay *replay,
                                                 const struct stored_variable *variable)
{
    uint32_t number = variable->spec.index;
    const struct stored_place *place =
        number < replay->places.count ? &replay->places.items[number] : NULL;
    if (!place || place->chunk != replay->chunk_count)
        return (struct variable_place){ .state = PLACE_LOST };
    return (struct variable_place){ place->address +
                                        (place->state & PLACE_IN_FRAME ? replay->frame_address : 0),
                                    place->state & PLACE_STATE_MASK, (uint32_t)place->bytes.size,
                                    (const uint8_t *)place->bytes.bytes };
}

// Of the function that starts at the address as of the latest visit, or NULL.
static inline const char *replay_function_name(const struct replay *replay, uint64_t address)
{
    // A return comes between two steps.
    return schema_function_name(replay->schema, address,
                                replay->steps - (replay->site->kind != VISIT_RETURN));
}

void replay_free(struct replay *replay);
