// Makes the model's events out of entries, in file order. It works in batches that reach from one
// Step to the next, because a step's Values may come behind its output.
#pragma once
#include "reader/decode/entries.h"
#include "reader/events/threads.h"

struct event_builder_options {
    struct catalog *catalog;
    const char *workdir; // for relative paths
    bool without_values;
    void (*warn)(void *context, const char *message); // may be NULL
    void *warn_context;
};

// All zeros can be freed. It must not move once it is open.
struct event_builder {
    struct event_builder_options options;
    struct entries entries;
    struct cells cells;
    struct batch batch;
    struct stored_threads threads;

    uint64_t step_count;
    struct step_entry step; // the latest
    bool step_is_pending;   // it has no event yet, as it may turn out to be a call's
    bool first_call_lacks_step;
    bool has_ended;
    struct error *error; // comes after the batch
};

// Borrows `path`. Free the builder even if this fails.
MUST_USE struct error *event_builder_open(struct event_builder *builder, const char *path,
                                          const struct event_builder_options *options);

// Sets *event to NULL at the end.
MUST_USE struct error *event_builder_next(struct event_builder *builder,
                                          const struct event **event);
void event_builder_free(struct event_builder *builder);
