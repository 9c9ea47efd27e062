// What `print`, `stack`, `why`, `find` and `history` share: a run, its moments, and rows of
// answers.
#pragma once
#include "cli/answers/answer_text.h"
#include "cli/common/terminal.h"
#include "cli/reading/reading.h"
#include "model/value_text.h"
#include "playback/moments.h"

// The settings of each of these commands start with this struct.
struct question_settings {
    struct filter_settings filters;
    struct moment_settings moment;
    bool json, hex, no_pager;
    unsigned color;
};

#define NO_QUESTION_SETTINGS                                                                       \
    {                                                                                              \
        .filters.limits = LIMITS_NOT_GIVEN, .moment.frame = NOT_GIVEN                              \
    }

extern const struct option_spec moment_options[], thread_option[], answer_options[];

struct question {
    const struct question_settings *settings;
    struct playback playback;
    struct evaluator evaluator; // its run is NULL for a trace without a log
    struct source_text sources;
    struct arena arena;
    struct answer answer;
    struct value_style style;
    struct search_progress progress;
    bool shortens; // a value in a row of text may end in an ellipsis

    // The rest is private.
    struct pager pager;
    bool has_rows, has_shortened;
};

// Checks the operands EXPR [DIR] of a command.
MUST_USE struct error *question_check_words(const struct command *command, char **words);

// Runs a command with those operands and a struct question_settings. Returns its exit status.
int question_run(const struct command *command, char **words,
                 struct error *(*ask)(const struct question_settings *settings, char **words));

// `needs_log` names the command if it does. The question must not move until it is closed.
MUST_USE struct error *question_open(struct question *self,
                                     const struct question_settings *settings, const char *path,
                                     const char *needs_log);
// Returns `error`, or else a failure of the run or of the output.
MUST_USE struct error *question_close(struct question *self, struct error *error);

MUST_USE struct error *question_parse(struct question *self, const char *text, struct expr **ret);

// Calls `answer` with the evaluator at each moment that the settings name, until that fails.
MUST_USE struct error *question_each_moment(struct question *self,
                                            struct error *(*answer)(void *context), void *context);

// The start of a row: in JSON, the keys that all have; else the step and the place.
void question_begin_row(struct question *self, const struct step_place *place, uint32_t thread,
                        bool has_line);
// Ends the row and prints it. Returns false if that has failed.
bool question_end_row(struct question *self);
