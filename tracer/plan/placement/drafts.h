// Decides where a function's sites are, and what each one does.
#pragma once
#include "tracer/plan/placement/io_calls.h"
#include "tracer/plan/placement/waypoints.h"

enum site_contents {
    SITE_SHOWS_NOTHING,
    SITE_SHOWS_ARGUMENTS,
    SITE_SHOWS_LOCALS,
    SITE_SHOWS_RESULT
};

// A site without its tables.
struct site_draft {
    struct site site;
    enum site_contents contents;
    const struct io_call *call;
};

typedef VECTOR(struct site_draft) draft_list;

// Fills the empty list, in the order of the function's `sites`, and sets MARK_SITE.
void drafts_place(struct plan *plan, struct function_plan *function, const waypoint_list *points,
                  draft_list *drafts);

// Adds a draft for each instruction that unset_plan_function() has marked, and sets the `sets` of
// all.
void drafts_add_silent_sites(struct function_plan *function, draft_list *drafts);
