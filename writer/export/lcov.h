// Line and function coverage as a tracefile of lcov. Several traces can be emitted into one.
#pragma once
#include "writer/export/export.h"

// The catalog must be that of all the events.
struct sink *lcov_create(const struct export_context *context, struct catalog *catalog);

// Adds the lines of a log's CHUNK_LINES, as ones that may never have run. Fails if it is damaged.
bool lcov_add_code(struct sink *sink, const struct buffer *chunk);

// Finishing the sink only ends one trace. This writes the file.
void lcov_write(struct sink *sink);
