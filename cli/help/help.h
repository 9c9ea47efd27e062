// The tables of commands and options, as texts for people and for shells.
#pragma once
#include "cli/common/options.h"

#define CTRACE_PURPOSE "Records every line, call and local variable of a program built with -g."
#define GENERATED_FILES "man|bash|zsh"

// Ends with NULL.
typedef const struct command *const command_list[];

void help_print_overview(command_list commands, FILE *out);
void help_print_command(const struct command *command, FILE *out);

// The option's help with its default. The caller frees it.
char *help_of_option(const struct option_spec *option);

void help_print_manual_page(command_list commands, FILE *out);
void help_print_bash_completion(command_list commands, FILE *out);
void help_print_zsh_completion(command_list commands, FILE *out);
