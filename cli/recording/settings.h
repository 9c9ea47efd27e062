// The options that `record` and `attach` share, and where both keep their own.
#pragma once
#include "cli/options.h"
#include "log/head.h"
#include "writer/trace_metadata.h"

#include <stddef.h>

enum engine_choice { ENGINE_PROBE, ENGINE_BREAKPOINT, ENGINE_STEP };
enum globals_choice { GLOBALS_USED, GLOBALS_NONE };
enum heap_choice { HEAP_CHOICE_WATCH, HEAP_CHOICE_IGNORE };

enum memory_choice { MEMORY_ALL, MEMORY_NEAR, MEMORY_NOT_GIVEN };
enum keep_choice { KEEP_ALL, KEEP_FAILED };

struct settings {
    const char *folder;
    unsigned engine, globals, heap, memory, keep, float_style, verbosity;
    uint64_t depth, elements, text, io, fuel, budget, max_size, last, duration;
    uint64_t check_every; // see struct tracker_options
    word_list entries, only, skip, watched, source_map, debug_folders;
    struct number_range nth;
    bool is_attach, calls, with_asm, compress, discard, prints, quiet, aslr, waits, despite_seccomp;
    bool lists_all_lines;
};

#define SETTING(member) .offset = offsetof(struct settings, member)
#define ENGINE_NAMES "probe|breakpoint|step"

extern const struct option_spec recording_options[];

// Parses the options of either command. Returns false if it has printed help or a complaint
// instead; *status is then the exit status.
bool settings_parse(const struct command *command, char **words, bool is_attach,
                    struct settings *settings, int *status);
void settings_free(struct settings *settings);

struct log_head settings_log_head(const struct settings *settings);

enum { MOST_RECORDED_OPTIONS = 32 };

// The settings as a trace's metadata has them. Returns how many.
size_t settings_describe(const struct settings *settings, struct recorded_option *out);
