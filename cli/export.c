#include "cli/commands.h"

const struct command export_command = { .name = "export", .summary = "" };
