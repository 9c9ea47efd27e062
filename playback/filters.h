// Turns the filters, as the user wrote them, into a step filter in front of a sink.
#pragma once
#include "base/option_values.h"
#include "playback/playback.h"
#include "query/step_filter.h"

struct filter_settings {
    struct limit_settings limits;
    word_list entries, lines;
    const char *steps;
    uint64_t fuel, thread;
};

// `line_option` is what a message calls the option that gave the lines.
MUST_USE struct error *filters_resolve(struct playback *playback,
                                       const struct filter_settings *filters,
                                       const char *line_option,
                                       struct step_filter_options *options);

// Hands the sink the events that pass the filters, and finishes it. Calls and returns stay
// balanced, each step that is kept lies under its callers, and EVENT_GAP says how much was left
// out. A filter that matches nothing is an error that suggests near names. `filters` may be NULL.
MUST_USE struct error *filters_emit(struct playback *playback,
                                    const struct filter_settings *filters, struct sink *sink);

// The same, but `watcher` gets each event first, whether or not it passes. It is not finished.
MUST_USE struct error *filters_emit_watched(struct playback *playback,
                                            const struct filter_settings *filters,
                                            struct sink *sink, struct sink *watcher);

void filter_settings_free(struct filter_settings *filters);
