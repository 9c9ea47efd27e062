// The commands of ctrace, each in a file of its name.
#pragma once
#include "cli/common/options.h"
#include "cli/common/status.h"

extern const struct command record_command, attach_command, list_command, show_command,
    print_command, stack_command, why_command, find_command, history_command, diff_command,
    export_command, view_command, dap_command, check_command;
