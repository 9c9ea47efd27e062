// What the commands that read a trace share: their options, and how they open one.
#pragma once
#include "cli/common/options.h"
#include "playback/filters.h"

// The settings of a command with the first table start with a struct limit_settings, and those of
// one with the second table with a struct filter_settings.
extern const struct option_spec limit_options[], filter_options[];

// Returns false if it has printed help or an error instead; *status is then the exit status.
// Allows at most `most_operands`. From here on, a closed pipe on stdout ends ctrace quietly.
bool reading_parse(const struct command *command, char **words, size_t most_operands,
                   void *settings, int *status);

// Prints notes and warnings on stderr.
extern const struct playback_listener stderr_listener;

// playback_open() with that listener. `path` NULL is DEFAULT_TRACE.
MUST_USE struct error *reading_open(struct playback *playback, const char *path,
                                    const struct playback_options *options);

// For a command that prints nothing while it reads. See progress_line_begin().
void reading_show_progress(struct playback *playback);
