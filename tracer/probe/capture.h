// Copies what a site's tables ask for into a record. This code runs inside the traced program for
// the probe engine and inside ctrace for the others, so all engines keep exactly the same bytes.
// It is freestanding: no library, no static data, no vector registers.
#pragma once

#include "tracer/probe/capture_state.h"

// A site in the allocator adds a record only if a block has come or gone.
void capture_site(struct capture *capture, table_ref site);

// Adds only the record_output of a record. Returns whether there was any.
bool capture_output(struct capture *capture);
