// Puts what the hooks report into the log.
#pragma once
#include "tracer/record/memory/state.h"

// As tracker_hook().
const struct memory_error *writes_take_store(struct tracker *tracker, const struct running *running,
                                             const struct hook_record *record);
const struct memory_error *writes_take_spans(struct tracker *tracker, const struct running *running,
                                             const struct hook_record *record);

// `hook` is the one that has reported it, or NULL.
void writes_note_unseen(struct tracker *tracker, const struct running *running,
                        enum unseen_cause cause, struct hook *hook);

void writes_note_zeros(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t size);

// In the whole way: has the log call these bytes open, unless they are tracked. Returns whether
// they are, or lie between the blocks of the heap.
bool writes_open_if_foreign(struct tracker *tracker, uint64_t start, uint64_t end);

// The commonest case of writes_take_store(): a number goes to the stack. It fails, and does
// nothing, for any other.
bool writes_take_plain_store(struct tracker *tracker, const struct running *running,
                             const struct hook_record *record);
