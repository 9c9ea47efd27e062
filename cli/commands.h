// The commands of ctrace, each in a file of its name.
#pragma once
#include "cli/options.h"

#define DEFAULT_TRACE "ctrace.data"

// As `env` and `timeout` have them.
enum { STATUS_FAILED = 125, STATUS_CANNOT_RUN = 126, STATUS_NOT_FOUND = 127 };

// Of the commands that read a trace, as `diff` has them.
enum { STATUS_NEGATIVE = 1, STATUS_TROUBLE = 2 };

extern const struct command list_command;
extern const struct command record_command, attach_command, show_command, history_command,
    print_command, stack_command, why_command, find_command, diff_command, export_command,
    view_command, dap_command, check_command;

// In the order of the help. Ends with NULL.
extern const struct command *const all_commands[];
