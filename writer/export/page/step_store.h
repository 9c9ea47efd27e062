// A page's events, in order. A step names the objects of its variables, unless they are those of
// its frame's step before. viewer/data/steps.js reads this.
#pragma once
#include "model/event.h"
#include "writer/export/page/object_store.h"

// Call step_store_init() first. It must not move.
struct step_store {
    struct object_listener listener; // gets the objects before each event
    struct value_store values;
    struct object_store objects;
    struct buffer bytes;
    uint32_t step_count, caller_count, call_count, thread;
    uint64_t next_number, steps_left_out;
    VECTOR(struct thread_lists) threads; // by number
    const struct named_object *variables;
    size_t variable_count;
    uint32_t base;   // from which the latest list counts its objects
    uint32_t result; // one more than the object that the next result points into, or 0
    struct buffer record, certain;
};

void step_store_init(struct step_store *store, struct page_contents *contents);
void step_store_add(struct step_store *store, const struct event *event);
void step_store_free(struct step_store *store);
