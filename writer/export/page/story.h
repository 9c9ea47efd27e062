// A page's events, in order. A step names the objects of its variables, unless they are those of
// its frame's step before. viewer/data/story.js reads this.
#pragma once
#include "model/event.h"
#include "writer/export/page/object_store.h"

// Call story_init() first. It must not move.
struct story {
    struct object_listener listener; // hears of the objects before each event
    struct value_store values;
    struct object_store objects;
    struct buffer bytes;
    uint32_t step_count, caller_count, call_count, thread;
    uint64_t next_number, steps_left_out;
    VECTOR(struct story_thread) threads; // by number
    const struct named_object *variables;
    size_t variable_count;
    uint32_t base;   // from which the latest list counts its objects
    uint32_t result; // one more than the object that the next result points into, or 0
    struct buffer record, certain;
};

void story_init(struct story *story, struct page_contents *contents);
void story_add(struct story *story, const struct event *event);
void story_free(struct story *story);
