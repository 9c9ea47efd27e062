// Keeps the table of blocks as the allocator is called and returns. A block that comes or goes is
// also added to the record.
#pragma once
#include "tracer/probe/capture_state.h"

// Returns what the region that it has added means, if it has added one.
enum heap_change heap_call_note(struct capture *capture, enum table_action action);
