// The part of a replay that carries out what a log says of memory.
#pragma once
#include "run/replay_state.h"

// Each fails the operations if it makes no sense.
void replay_take_seen_fact(struct replay *replay, unsigned op);
void replay_take_short_write(struct replay *replay, unsigned op);
void replay_take_loose_fact(struct replay *replay);
void replay_take_forgetting(struct replay *replay);
void replay_take_region(struct replay *replay, enum op op);
void replay_take_stale(struct replay *replay, struct cursor *cursor);
void replay_take_range(struct replay *replay);

// What follows the frames in a key frame.
void replay_take_memory_state(struct replay *replay, struct cursor *frame);

// The changes that a visit has reported are dropped at the next change.
static inline void replay_begin_changes(struct replay *replay)
{
    replay->changes.count = replay->has_reported_changes ? 0 : replay->changes.count;
    replay->has_reported_changes = false;
}
