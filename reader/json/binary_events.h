// Reads trace.bin as the text of the trace.json that it stands for.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdbool.h>

struct binary_events;

// Borrows both. Faults of the file show when it is read.
struct binary_events *binary_events_create(int fd, const char *path);
void binary_events_destroy(struct binary_events *events);

// Adds more of the text to `out`, and sets *has_ended if that was the last.
MUST_USE struct error *binary_events_read(struct binary_events *events, struct buffer *out,
                                          bool *has_ended);
