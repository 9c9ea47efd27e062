// Visits the moments of a run that --step, --at, --visit and --frame name.
#pragma once
#include "playback/playback.h"
#include "query/expression/evaluate.h"
#include "query/search.h"

// The texts are as the user wrote them, or NULL.
struct moment_settings {
    const char *step, *at, *visit;
    uint64_t frame; // or NOT_GIVEN
};

static inline bool moment_is_given(const struct moment_settings *settings)
{
    return settings->step || settings->at || settings->visit || settings->frame != NOT_GIVEN;
}

struct moment_request {
    const struct moment_settings *settings;
    uint64_t thread; // 0 for any
    struct search_progress progress;
    struct error *(*answer)(void *context);
    void *context;
};

// Calls `answer` with the evaluator at each moment, until that fails. If the settings name none,
// the moment is the last step. The evaluator is that of the playback's run.
MUST_USE struct error *moments_visit(struct playback *playback, struct evaluator *evaluator,
                                     const struct moment_request *request);
