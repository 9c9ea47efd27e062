// Notes the registers with which a thread's open calls began, for DWARF's entry values.
#pragma once
#include "tracer/probe/capture_state.h"

// The thread has reached a site that has an `entry`.
void entry_notes_visit(struct capture *capture, const struct table_site *site);
