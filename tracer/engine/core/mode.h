// How much of a space is watched and by which engine, and what that should be changed to.
#pragma once
#include "tracer/engine/state/state.h"

struct space_mode mode_initial(const struct tracer *tracer);
struct space_mode mode_clone(const struct space_mode *parent);

enum watch_level mode_wanted_watch(struct space *space);

// Asks for a pause if the space is not in the mode that is wanted now.
void mode_pause_if_outdated(struct space *space);

// Asks for a change to the breakpoint engine, and warns the user with the reason.
void mode_give_up_probe(struct space *space, const char *reason);

// These ask for one space, or for all present and future ones, to be restored and detached.
void mode_request_release(struct space *space);
void mode_let_go(struct tracer *tracer);

// A thread has run into a trap at the bounds of an entry.
void mode_count_entry_hit(struct space *space);

// The rest only record a change, which the caller makes during a pause.
void mode_set_phase(struct space *space, enum space_phase phase);
void mode_set_watch(struct space *space, enum watch_level watch);
void mode_take_wanted_engine(struct space *space);
void mode_set_late(struct space *space);

// `cost` is how many nanoseconds the change of the watch or the engine has taken.
void mode_end_change(struct space *space, uint64_t cost);
