// Gives a site its variables and writes its tables.
#pragma once
#include "tracer/plan/placement/drafts.h"
#include "tracer/plan/tables/frame_objects.h"
#include "tracer/plan/tables/stale_bytes.h"
#include "tracer/plan/variables/visible.h"

// For the sites of one function, which share most of their variables. Set `plan`; the rest starts
// as zeros.
struct site_writer {
    struct plan *plan;
    bool is_caller;   // see struct locator
    uint8_t cfa_base; // at the site that is being written
    visible_list visible;
    struct text_map planned; // struct variable_plan, by variable and program
    VECTOR(const struct variable_plan *) variables;
    const struct site *previous;
    struct frame_object_lists objects;
    struct stale_lists stale;
};

// `site` must stay where it is. `call` is the library call that follows, or NULL.
void site_write(struct site_writer *writer, struct site *site, enum site_contents contents,
                const struct io_call *call);
void site_writer_free(struct site_writer *writer);
