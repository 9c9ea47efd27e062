// Traces in a scratch folder, and their events as text.
#pragma once
#include "base/buffer.h"
#include "reader/reader.h"
#include "tests/unit/writer/scratch.h"

// Adds a line with all that the event holds, except for slots and versions.
void describe(struct buffer *out, const struct event *event);

// The lines of the trace's events, warnings and failure. The caller frees them.
char *events_as_text(const char *path, struct reader_options options);
