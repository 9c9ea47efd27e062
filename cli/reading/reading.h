// What the commands that read a trace share.
#pragma once
#include "cli/commands.h"
#include "query/step_filter.h"
#include "reader/reader.h"

// How much of each value is shown; NOT_GIVEN for as much as was recorded. The settings of each
// command that shows values start with this struct.
struct limit_settings {
    uint64_t depth, elements, text;
};

#define NOT_GIVEN UINT64_MAX
#define LIMITS_NOT_GIVEN                                                                           \
    {                                                                                              \
        NOT_GIVEN, NOT_GIVEN, NOT_GIVEN                                                            \
    }

extern const struct option_spec limit_options[];

// `limits` may be NULL.
struct limit_choice limit_choice_of(const struct limit_settings *limits);

// The filters of `show` and `export`, whose settings start with this struct.
struct filter_settings {
    struct limit_settings limits;
    word_list entries, lines;
    const char *steps;
    uint64_t fuel, thread;
};

extern const struct option_spec filter_options[];

// Returns false if it has printed help or a complaint instead; *status is then the exit status.
// Allows at most `most_operands`. From here on, a closed pipe on stdout ends ctrace quietly.
bool reading_parse(const struct command *command, char **words, size_t most_operands,
                   void *settings, int *status);

struct reading {
    struct catalog catalog;
    struct trace_reader *reader;
    const char *path;
    bool in_true_order;
};

struct reading_options {
    const struct limit_settings *limits;   // may be NULL
    bool in_true_order, log_in_true_order; // see struct reader_options
    bool without_values;
    bool is_quiet;   // it does not say that a trace is partial
    bool has_counts; // the command prints counts, which are partial if the trace is
};

// Warnings go to stderr. `path` NULL is DEFAULT_TRACE. The reading must not move until it is
// closed.
MUST_USE struct error *reading_open(struct reading *reading, const char *path,
                                    const struct reading_options *options);
void reading_close(struct reading *reading);

// reader_source_bytes(), as a callback whose context is the reader.
bool reading_source_bytes(void *reader, const char *path, struct buffer *out);

// `line_option` is what a message calls the option that gave the lines.
MUST_USE struct error *reading_filters(struct reading *reading,
                                       const struct filter_settings *filters,
                                       const char *line_option,
                                       struct step_filter_options *options);

// Hands the sink the events that pass the filters, and finishes it. Calls and returns stay
// balanced, each step that is kept lies under its callers, and EVENT_GAP tells what was left out.
// A filter that matches nothing is an error that suggests near names. `filters` may be NULL.
MUST_USE struct error *reading_pour(struct reading *reading, const struct filter_settings *filters,
                                    struct sink *sink);

// The same, but `watcher` hears each event first, whether or not it passes. It is not finished.
MUST_USE struct error *reading_pour_watched(struct reading *reading,
                                            const struct filter_settings *filters,
                                            struct sink *sink, struct sink *watcher);

void filter_settings_free(struct filter_settings *filters);
