// What is wrong with the way to an address, by what is known of the memory there.
#pragma once
#include "tracer/engine/state/state.h"

// The program has faulted through this reach. `is_denied`: the memory is there, but protected.
struct culprit verdict_on_access(struct thread *thread, const struct reach *reach, bool is_denied);

// The C library has refused to free the address. The reach may be NULL.
struct culprit verdict_on_free(struct thread *thread, const struct reach *reach);
