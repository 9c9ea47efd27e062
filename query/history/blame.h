// Which line has made a change: that which a log has seen write, or else the only one that can
// have.
#pragma once
#include "query/history/watches.h"
#include "run/run.h"

// `run` may be NULL. `change` is the latest of the bytes in `extent`; it is all zeros if they are
// as they were. *writer is that of the change before, and is updated; it may be NULL.
struct blame blame_by_writes(struct run *run, const struct timeline *timeline,
                             struct last_sighting evidence, struct extent_in_memory extent,
                             struct found_change change, struct write_origin *writer);

// The change of a watch that is due.
struct found_change watch_last_change(struct run *run, const struct value_watch *watch);
