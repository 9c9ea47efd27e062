#include "cli/commands.h"

const struct command check_command = { .name = "check", .summary = "" };
