// A thread's open frames, and those that have lately returned.
#pragma once
#include "tracer/probe/capture_state.h"
#include "values/walk/region.h"

// The thread has reached this site.
void frames_visit(struct capture *capture, const struct table_site *site);

// The site whose line the innermost frame is on, or 0.
table_ref frames_current_line(const struct capture *capture);

// Where the innermost frame begins that lies above the stack pointer, or 0.
uint64_t frames_innermost_start(const struct capture *capture);

// Returns false if the address is in no open frame. It may be in one, and still be unknown.
bool frames_find_open(const struct capture *capture, uint64_t address, struct region *region);

// Whether the address is in a frame that has returned, and in nothing that has taken its place.
bool frames_find_returned(const struct capture *capture, uint64_t address, struct region *region);
