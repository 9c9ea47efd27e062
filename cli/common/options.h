// Commands and their options as tables, from which the parser and all of cli/help/ work.
#pragma once
#include "base/error.h"
#include "base/option_values.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define DEFAULT_TRACE "ctrace.data"

// Each names the type of the member that it sets.
enum option_form {
    FORM_FLAG,    // bool
    FORM_COUNT,   // unsigned: how often it was given, as in -v -v or -vv
    FORM_NUMBER,  // uint64_t
    FORM_SIZE,    // uint64_t, with K, M, G or T
    FORM_SECONDS, // uint64_t nanoseconds
    FORM_RANGE,   // struct number_range: FROM[:TO]
    FORM_CHOICE,  // unsigned: the place of the word in `value_name`, as in a|b|c
    FORM_TEXT,    // const char *
    FORM_TEXTS,   // word_list; the option may be repeated
};

struct option_spec {
    const char *name;  // with its dashes
    const char *alias; // or NULL
    const char *value_name;
    const char *default_value; // as the user would write it, or NULL
    const char *help;
    enum option_form form;
    size_t offset;          // of its member in the command's settings
    uint64_t least, most;   // `least` for FORM_NUMBER, `most` also for FORM_SIZE; 0 is no limit
    const char *bare_value; // FORM_CHOICE: what the option means without a value, or NULL
};

struct command {
    const char *name, *operands, *summary;
    const char *details;                      // the end of its help
    const struct option_spec *const *options; // tables; this list and each of them ends with NULL
    bool options_come_first;                  // the first operand ends them
    // If the first operand is one of a few words: each of them, and then NULL.
    const char *(*operand_choice)(size_t index);
    // Takes the words behind the command's name, and returns the exit status.
    int (*run)(const struct command *self, char **words);
};

// The option with this index among all the command's tables, or NULL.
const struct option_spec *option_at(const struct command *command, size_t index);

static inline bool option_has_value(const struct option_spec *option)
{
    return option->form != FORM_FLAG && option->form != FORM_COUNT;
}

// Fills `settings`, which starts as zeros, and leaves only the operands in `words`.
MUST_USE struct error *options_parse(const struct command *command, char **words, void *settings,
                                     bool *wants_help);
