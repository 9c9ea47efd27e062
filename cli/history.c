#include "cli/commands.h"

const struct command history_command = { .name = "history", .summary = "" };
