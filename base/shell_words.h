// Words and commands as a user could paste them into a shell. The caller frees each result.
#pragma once
#include <stddef.h>

// Quotes `word` only as far as a shell needs.
char *shell_word(const char *word);

// The program's name and its arguments as such words, cut with … to fit into a row.
char *command_text(const char *program, const char *const *arguments, size_t count);
