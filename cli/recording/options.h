// The options that `record` and `attach` share.
#pragma once
#include "cli/common/options.h"
#include "session/settings.h"

#include <stddef.h>

#define SETTING(member) .offset = offsetof(struct settings, member)
#define ENGINE_NAMES "probe|breakpoint|step"

extern const struct option_spec recording_options[];

// Parses the options of either command. Returns false if it has printed help or an error instead;
// *status is then the exit status.
bool recording_parse(const struct command *command, char **words, bool is_attach,
                     struct settings *settings, int *status);
