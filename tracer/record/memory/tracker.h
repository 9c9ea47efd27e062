// Follows the memory of one process: its writes, its heap blocks, and what code that is not seen
// has changed. It logs them, chooses between the whole way and the near one, and finds bad
// accesses. docs/values.md and docs/crashes.md have the rules.
#pragma once
#include "log/writer.h"
#include "tracer/plan/snapshot.h"
#include "tracer/record/memory/tracker_types.h"

struct tracker;
// `parent` is that of the process that has forked this one, or NULL.
struct tracker *tracker_create(const struct tracker_options *options, const struct tracker *parent);
void tracker_destroy(struct tracker *tracker);
const struct tracker_totals *tracker_totals(const struct tracker *tracker);

// Before all the rest. With NULL the tracker stops for good, and the rest must no longer be called.
void tracker_set_log(struct tracker *tracker, struct log_writer *log);

void tracker_survey(struct tracker *tracker, const struct survey *survey);
void tracker_exec(struct tracker *tracker, struct running *running);
void tracker_remapped(struct tracker *tracker, struct running *running, uint64_t start,
                      uint64_t end, enum remapping how);
void tracker_unseen(struct tracker *tracker, struct running *running, enum unseen_cause cause);

// Both return an error that is the first of its line, or NULL. It is valid until the next call.
const struct memory_error *tracker_hook(struct tracker *tracker, struct running *running,
                                        const struct hook_record *record);
const struct memory_error *tracker_block(struct tracker *tracker, struct running *running,
                                         enum heap_change change, struct region_answer block);

// These enclose all that a snapshot does to the frames and the log.
void tracker_begin_visit(struct tracker *tracker, struct running *running,
                         const struct snapshot *snapshot);
void tracker_end_visit(struct tracker *tracker, struct running *running);
// In place of those two, for a lean snapshot of a statement. It fails, and does nothing, unless the
// way is whole and the frame is the innermost, and as it was.
bool tracker_revisit(struct tracker *tracker, struct running *running,
                     const struct snapshot *snapshot);
// Whether that would do nothing for the same frame again, after nothing but stores.
bool tracker_stays(const struct tracker *tracker);
// Before a step of a stopped thread that has reached no site, as at a crash.
void tracker_settle(struct tracker *tracker, struct running *running);

bool tracker_is_whole(const struct tracker *tracker);
// In the whole way, leaves in an observation only what the log is to take from it.
void tracker_trim(struct tracker *tracker, uint32_t thread, const struct snapshot *snapshot,
                  struct observation *seen);
// What that does for the place of a variable.
void tracker_notice_place(struct tracker *tracker, uint32_t thread,
                          const struct variable_spec *variable, const struct variable_place *place);
