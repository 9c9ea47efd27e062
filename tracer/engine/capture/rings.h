// The tracer's end of the rings that the probe writes to.
#pragma once
#include "tracer/engine/state/state.h"

const struct thread_block *ring_block(const struct ring *ring);

// Gives a stopped thread the ring that the space now needs it to have, or takes it away. Injects
// calls. Returns false if the thread needs one and cannot get it.
bool rings_equip(struct thread *thread);

// Whether the half that the thread writes to has filled up and the other is free. The thread can
// then go on at once, while the tracer drains the full one.
bool rings_can_turn(const struct thread *thread);
bool rings_have_backlog(const struct thread *thread);

// Gives a stopped thread that is not in the probe an empty half of its ring.
void rings_rewind(struct thread *thread);

// The thread is gone or has no further use for it.
void rings_release(struct thread *thread);

// Hands the observer what the space's threads have recorded so far, in the order in which they did.
void rings_drain(struct space *space);

// Removes the rings and the probe's tables from the program, if `helper` is not NULL, and from
// ctrace.
void rings_destroy(struct space *space, struct thread *helper);

// A fork inherits the tables, and none of the rings.
struct space_rings rings_clone(const struct space_rings *parent);
