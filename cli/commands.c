#include "cli/commands.h"

const struct command *const all_commands[] = {
    &record_command, &attach_command, &list_command, &show_command,    &print_command,
    &stack_command,  &why_command,    &find_command, &history_command, &diff_command,
    &export_command, &view_command,   &dap_command,  &check_command,   NULL,
};
