// The commands of ctrace, each in a file of its name.
#pragma once
#include "cli/options.h"

// As `env` and `timeout` have them.
enum { STATUS_FAILED = 125, STATUS_CANNOT_RUN = 126, STATUS_NOT_FOUND = 127 };

extern const struct command record_command, attach_command;
