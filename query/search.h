// Goes through a run in either direction, and passes over the chunks that cannot hold a hit.
#pragma once
#include "run/run.h"

// Is called with how far a search has come. Returning false ends that, with no hit.
struct search_progress {
    bool (*go_on)(void *context, uint64_t step, uint64_t step_count);
    void *context;
};

// Set what comes before the private part, which starts as zeros.
struct search {
    struct run *run;
    uint64_t first, last; // steps; what follows the last, up to the next, counts too
    bool (*is_hit)(void *context, const struct event *event);
    void *context;
    struct search_progress progress; // may be zeros

    // A chunk is read if it has any of these.
    bool reads_all;
    const bool *sites; // by their numbers
    unsigned contents; // CHUNK_HAS_IO and the like
    const struct readable_range *changed;
    size_t changed_count;

    // The rest is private.
    bool has_begun;
    size_t chunk;
};

// Leaves the run at the next hit. The first time, it goes on from where the run stands, or from
// `first` if that is later.
MUST_USE struct error *search_next(struct search *search, bool *is_found);

// Reads ever earlier chunks, each from its start to its end, until one has had hits.
MUST_USE struct error *search_back(struct search *search, bool *is_found);

// An entry for each site of the run, all false. The caller frees it.
bool *search_new_sites(const struct run *run);
