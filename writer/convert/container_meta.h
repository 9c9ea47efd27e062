// meta.dat of trace.ct: a new id, and what was run.
#pragma once
#include "writer/convert/members.h"

// Takes the program, its arguments and its folder from trace_metadata.json.
MUST_USE struct error *container_meta_write(struct members *members, bool has_line_counts);
