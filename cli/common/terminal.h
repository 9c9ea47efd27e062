// Colour and the pager, for commands that print much.
#pragma once
#include "cli/common/options.h"

#include <sys/types.h>

enum color_choice { COLOR_AUTO, COLOR_ALWAYS, COLOR_NEVER };

// Entries for a command's table. They set an `unsigned` (enum color_choice) and a `bool`.
// clang-format off
#define COLOR_OPTION(settings, member)                                                             \
    { "--color", NULL, "auto|always|never", "auto",                                                \
      "When to use colour; alone, always. With auto: on a terminal, unless NO_COLOR is set.",      \
      FORM_CHOICE, .offset = offsetof(settings, member), .bare_value = "always" }
#define NO_PAGER_OPTION(settings, member)                                                          \
    { "--no-pager", NULL, NULL, NULL, "Do not use a pager on a terminal.",                         \
      FORM_FLAG, .offset = offsetof(settings, member) }
// clang-format on

// Ask before starting a pager.
bool terminal_wants_color(enum color_choice choice, int fd);

// The columns of the terminal, or 0 if it is none. Ask this too before starting a pager.
size_t terminal_width(int fd);

// All zeros is no pager.
struct pager {
    pid_t pid;
    int terminal, messages; // stdout and stderr as they were; `messages` is -1 if it was left alone
};

// If stdout is a terminal, leads it through $PAGER or less from now on; stderr too, if it is one.
// When the user quits the pager, the next write ends ctrace quietly.
void pager_start(struct pager *pager);

// Flushes stdout, and waits until the user has quit the pager.
void pager_end(struct pager *pager);
