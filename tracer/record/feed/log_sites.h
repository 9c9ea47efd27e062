// The plan's sites as a log has them, for all processes of a run.
#pragma once
#include "log/site.h"
#include "tracer/record/feed/raw_event.h"
#include "tracer/record/feed/source_versions.h"

// Set the first two members; the rest starts as zeros.
struct log_sites {
    struct plan *plan;
    bool with_asm;
    struct arena arena;
    struct map by_place;
    // Spares most searches of that. Each site of the plan has two: for a step and for a call.
    VECTOR(struct latest_site {
        uint64_t key;
        const struct site *values;
        const struct log_site *site;
    }) latest;
    VECTOR(const struct log_site *) endings; // by the number of the plan's site
    uint32_t count;
    struct source_versions sources;
};

// For a step, a call or a return. `trace` is a number that only that trace has.
const struct log_site *log_sites_find(struct log_sites *sites, const struct raw_event *event,
                                      uint64_t trace);

// For the line that has freed a block, or returned from a frame. NULL if there is no such site.
const struct log_site *log_sites_ending(struct log_sites *sites, uint32_t number);

void log_sites_free(struct log_sites *sites);
