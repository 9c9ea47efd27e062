// The structs of a plan. Where one pass owns a member, its header is named.
#pragma once
#include "base/map.h"
#include "dwarf/debug_info.h"
#include "dwarf/elf/elf_data.h"
#include "dwarf/frames/call_frames.h"
#include "tracer/cpu/instruction.h"
#include "tracer/cpu/result_part.h"
#include "tracer/plan/core/filter.h"
#include "tracer/probe/tables.h"
#include "values/shape/table_area.h"
#include "values/variable.h"

#include <time.h>

struct plan_options {
    struct value_limits limits;
    bool calls_only;
    bool with_globals; // those that a function refers to
    bool watches_heap, watches_writes;
    struct filter *filter; // borrowed
    struct debug_search search;
    // Is given one line about any code that should be recorded and cannot be.
    void (*warn)(void *context, const char *message);
    void *warn_context;
};

// An ELF file, which several processes may load at several addresses.
struct binary {
    struct plan *plan;
    char *path;
    bool is_program;
    struct timespec built_at;
    struct map checked_sources;
    struct map readable_names; // by the address of the mangled one
    struct elf_file *elf;
    struct debug_info *debug; // NULL if none of its code is recorded
    struct call_frames *frames;
    struct map known_imports;             // see writes/departures.c
    VECTOR(struct elf_data_section) data; // if it has debug information
    struct map imports; // struct elf_symbol by the address of its slot, once needed
};

struct module_plan {
    struct binary *binary;
    uint64_t bias;
    uint64_t start, end; // of its executable segments
    struct function_plan *functions;
    size_t function_count;
    table_ref global_extents; // see memory/global_extents.h
    // See memory/allocator.h.
    bool was_searched_for_allocator;
    struct function_plan *allocator;
    size_t allocator_count;
};

enum function_state {
    FUNCTION_UNREAD,
    FUNCTION_RECORDED,
    FUNCTION_WATCHED, // it has hooks, and no sites
    FUNCTION_IGNORED
};

enum instruction_mark {
    MARK_BRANCH_TARGET = 1,
    MARK_WAY_IN = 2,    // a thread may get here from outside the function
    MARK_FREQUENT = 4,  // and is expected to: the entry, a return site, a landing pad
    MARK_LOOP_HEAD = 8, // of a loop that lies on one line; if optimised, of any loop
    MARK_SITE = 16,
    MARK_LOOPED_TO = 32,   // from a later line, as by `continue`
    MARK_BACK_TARGET = 64, // of a branch at this or a higher address
};

struct function_plan {
    struct module_plan *module;
    const struct debug_function *debug;
    uint64_t entry;
    enum function_state state;
    bool is_entry;         // named by --entry
    bool is_allocator;     // its sites only keep the table of heap blocks
    bool only_holds_entry; // `is_entry` is set just for a call that is inlined into it
    bool was_warned_of;
    bool result_is_read; // by a caller that has been planned

    // The rest is set once the function is FUNCTION_RECORDED, and some if it is watched.
    uint32_t index; // dense over the run
    const struct function_body *body;
    struct instruction *instructions; // by address
    uint8_t *marks;                   // for each instruction
    size_t instruction_count;
    uint64_t body_start; // see frame/prologue.h
    bool has_indirect_jump, has_call;
    bool can_be_copied;
    bool is_hidden;            // it is planned only for the recorded calls that are inlined into it
    bool is_split_part;        // gcc's f.part.0, which goes on with a call of f
    bool has_usual_result;     // see results/result.h
    uint8_t result_part_count; // of C or C++; 0 if the result is in memory
    struct result_part result_parts[2];
    struct inlined_plan *inlined;   // by the index of their call
    const struct site *lost_result; // for a return that no site sees; NULL if there is no result
    struct site *sites;             // by address, then in the order in which they take effect
    size_t site_count;
    struct hook *hooks; // see writes/hooks.h
    size_t hook_count;
    uint8_t *noted_bases;                // see writes/copies.h
    bool begins_by_hook;                 // a hook reports each new frame before its SITE_ENTERS
    const struct pending_store *pending; // by address; see tables/late_stores.h
    size_t pending_count;
    struct frame_use *frame_use;  // see frame/frame_use.h
    struct unset_plan *unset;     // see variables/unset.h
    struct used_globals *globals; // see globals/globals.h
    table_ref entry_table;        // see tables/entry_values.h
};

enum site_flag {
    SITE_ENTERS = 1,    // a frame begins
    SITE_MAY_LOOP = 2,  // unless that frame is open already: a loop leads back here
    SITE_ARGUMENTS = 4, // the arguments can be read, so the call can be logged
    SITE_STATEMENT = 8, // see the step rule in tracer/record/
    SITE_LOOP_HEAD = 16,
    SITE_RETURNS = 32, // its only variable, if any, is the result
    SITE_CARRIES = 64, // input or output follows, on a line that has already called something
    SITE_SILENT = 128, // alone: the site is there just for its `sets`
    SITE_BEGINS_INLINED = 256, // an inlined call begins, even if it seems to be open
    SITE_LEADS_IN = 512,       // does nothing if the inlined call `callee` is open already
    SITE_TAIL_CALLS = 1024, // a jump follows that may leave the function; it does with SITE_RETURNS
    SITE_ENDS_INLINED = 2048, // only closes the inlined calls that it is not in
    SITE_THROWS = 4096,       // the inlined calls that are open will not return
    SITE_CATCHES = 8192,      // but those that are still open here will
};

#define AFTER_ALL_VIEWS UINT32_MAX

// Memory that lags behind the source; see tables/stale_bytes.h. A record has its address.
struct stale_range {
    uint32_t size;
    bool outlasts_calls;
};

enum { MOST_STALE_RANGES = 256 };

// What the recorder reads at every visit comes first, so that it takes few lines of the cache.
struct site {
    const struct function_plan *function;
    const struct inlined_plan *inlined; // the recorded call that it lies in; NULL for the function
    const char *path;
    uint32_t line;
    uint32_t flags;
    uint32_t number;   // in the plan's list, if it has a table
    table_ref objects; // as in that table
    uint64_t sets;     // the `unset_bit` of the variables that may be written before the next site
    table_ref table;
    uint32_t stale_count;
    uint32_t variable_count;
    const struct variable_plan *const *variables;
    const struct stale_range *stale;
    uint64_t unset_shown; // the `unset_bit` of each of its variables
    uint64_t address;
    uint32_t view; // of the row whose values it shows, or AFTER_ALL_VIEWS
    union {
        const struct inlined_plan *callee; // SITE_LEADS_IN
        const struct instruction *jump;    // SITE_TAIL_CALLS
    };
};

// A call that was inlined. In a trace it is a frame like any other.
struct inlined_plan {
    const struct debug_scope *scope;
    const struct inlined_plan *parent; // the call that holds it, or NULL
    const struct inlined_plan *shown;  // the innermost recorded one, of itself and those around it
    const struct inlined_plan *caller; // the same, without itself
    uint32_t depth;                    // the number of recorded ones, likewise with itself
    const char *path;                  // of the definition
    uint32_t line;
    bool is_entry;
    struct site head;       // the line of the definition; it has no table
    struct site call_place; // the line of `caller` that leads here, or 0; it has no table
    const struct site *lost_result;
};

struct variable_plan {
    struct variable_spec spec;
    table_ref table;
    uint64_t unset_bit; // stands for it in its frame's set of unset variables; 0 if it never is
};

struct plan {
    struct plan_options options;
    struct table_area tables;
    struct arena arena;
    struct text_map binaries_by_identity, removed_arguments, pointer_lists;
    VECTOR(struct binary *) binaries;
    VECTOR(struct module_plan *) modules;
    VECTOR(const struct site *) sites; // by the number in their tables
    VECTOR(struct hook *) hooks;       // likewise
    struct known_functions *known;     // see writes/known_functions.h
    struct shapes shapes;
    struct map extra_sites;       // see plan_site_at()
    struct global_index *globals; // see globals/watched.h
    struct constants *constants;  // see variables/constants.h
    uint32_t function_count, variable_count;
    bool has_lost_debug_info; // a warning has named some that is missing or damaged
};
