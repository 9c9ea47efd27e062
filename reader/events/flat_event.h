// An event as one run of bytes, for a temporary file of this process: what it names in the catalog
// is kept as a pointer.
#pragma once
#include "base/buffer.h"
#include "model/event.h"

// Adds a multiple of 8 bytes.
void flat_event_add(struct buffer *out, const struct event *event);

// Makes the bytes, which must be aligned to 8, an event again where they lie.
const struct event *flat_event_restore(char *bytes);
