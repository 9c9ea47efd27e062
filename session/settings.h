// How a session records. The members follow the options of `record` and `attach`.
#pragma once
#include "base/option_values.h"
#include "log/head.h"
#include "writer/files/trace_metadata.h"

#include <stdbool.h>

#define FUEL_NOT_GIVEN UINT64_MAX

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

// Replaces FUEL_NOT_GIVEN and MEMORY_NOT_GIVEN, whose defaults depend on the other settings.
void settings_fill_in_defaults(struct settings *settings);

// Fails if the settings contradict each other, or name a place that cannot be used.
MUST_USE struct error *settings_check(const struct settings *settings);

void settings_free(struct settings *settings);

struct log_head settings_log_head(const struct settings *settings);

enum { MOST_RECORDED_OPTIONS = 32 };

// The settings as a trace's metadata has them. Returns how many.
size_t settings_describe(const struct settings *settings, struct recorded_option *out);
