// What a shell can offer for a value or an operand. The name that the help gives it decides.
#pragma once
#include "cli/common/options.h"

enum offer { OFFER_NOTHING, OFFER_WORDS, OFFER_FOLDER, OFFER_FILE, OFFER_PROCESS, OFFER_PROGRAM };

struct completion {
    enum offer offer;
    char name[32];
    char words[256]; // with spaces between
};

struct completion completion_of_value(const char *value_name);

// Returns false if the command has no operand with this index.
bool completion_of_operand(const struct command *command, size_t index, struct completion *out);
