// Sorts events by `order`. They pass straight through while the file has them in order; the rest
// goes to a temporary file as sorted runs, about one for each thread, which are then merged.
#pragma once
#include "reader/events/event_builder.h"

struct flat_header {
    uint64_t order, size;
};

struct sorted_run {
    struct flat_header next;
    uint64_t offset, end; // of what is left, from behind that header
};

// All zeros is a merger that is ready.
struct true_order {
    bool is_merging;
    int fd;
    uint64_t written, latest_order;
    struct buffer bytes;
    VECTOR(struct sorted_run) runs; // a heap while they are merged
    struct error *error;            // comes after the events
};

MUST_USE struct error *true_order_next(struct true_order *merger, struct event_builder *source,
                                       const struct event **event);
void true_order_free(struct true_order *merger);
