// Keeps the table of blocks as the allocator is called and returns. A block that comes or goes is
// also added to the record.
#pragma once
#include "tracer/probe/capture.h"

void heap_call_note(struct capture *capture, enum table_action action);
