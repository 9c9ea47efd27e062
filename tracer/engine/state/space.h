// One address space. state.h explains the file name behind each member, and space_clone() lists
// what a fork inherits.
#pragma once
#include "tracer/plan/survey.h"
#include "tracer/process/inject.h"

enum space_phase {
    SPACE_NEW, // ctrace has not looked at it or changed it yet
    SPACE_STARTED,
    SPACE_RELEASED, // its threads are detached as they resume
};

enum watch_level { WATCH_NOTHING, WATCH_ENTRIES, WATCH_ALL };

struct space_mode {
    enum space_phase phase;
    enum watch_level watch;
    const struct engine *engine, *wanted_engine;
    bool is_late; // threads may be inside functions whose entries they passed unseen
    bool wants_release;
    // These decide when to change between WATCH_ENTRIES and WATCH_ALL.
    uint64_t quiet_since, change_cost;
    uint32_t entry_hits;
};

enum pause { PAUSE_NONE, PAUSE_USER_CODE, PAUSE_ALL };

struct descriptor_status {
    bool needs_renewal, has_refused_write;
};

struct injection {
    struct injector injector;
    bool is_filtered; // the program has a seccomp filter that might forbid ctrace's calls
};

// Memory that ctrace has mapped in the program.
struct added_region {
    uint64_t start, size;
    bool is_data; // private and writable, which RLIMIT_DATA counts
    bool is_ring; // a fork does not inherit it
};

struct added_regions {
    VECTOR(struct added_region) list;
    uint64_t next, last_area; // addresses in the program
    bool locks_future;        // the program has asked for mlockall(MCL_FUTURE)
};

struct readable_memory {
    struct readable_ranges *ranges;
    VECTOR(struct readable_range) devices; // some may have been unmapped since
    uint64_t published;                    // where the probe finds the ranges, or 0
    bool uses_second_table;
};

struct untouched_pages {
    bool is_spared;
    struct pagemap *pagemap; // NULL until it is needed
};

enum heap_phase {
    HEAP_UNPREPARED, // no allocator has been found yet
    HEAP_UNWATCHED,
    HEAP_WATCHED, // the allocator is patched
};

struct heap_status {
    enum heap_phase phase;
    bool has_failed, has_missed_blocks;
    uint32_t losses;      // how often all blocks have been forgotten
    uint64_t first_block; // of those below the program's break, or 0
};

// See tracer/probe/blocks.h.
struct block_table {
    uint64_t address; // of its header, or 0
    uint64_t levels, mapped_chunks;
    VECTOR(uint64_t) keys; // of the chunks in use
};

struct mapped_areas {
    area_list areas; // the tracked and the shared ones, in no order
    uint64_t program_break, first_break;
};

struct survey_state {
    struct survey current;
    struct readable_range argument_texts;
    const char *obstacle;               // see struct survey; this one is permanent
    uint32_t module_changes;            // when the modules were last looked at
    bool imports_break, may_move_break; // other code than the allocator can call sbrk()
};

// What has become of the functions that have hooks and no sites, such as templates.
enum stepless_code { STEPLESS_UNCOPIED, STEPLESS_COPIED, STEPLESS_RESTORED };

struct wake_stub {
    uint64_t hook, routine;
    bool is_wanted;
};

typedef VECTOR(struct wake_stub) wake_stub_list;

struct stdout_watch {
    uint64_t file, seen;
    uint64_t inherited; // the end of the bytes that a fork has copied; they are emitted if written
    bool is_shared;
    struct thread *printer;
    uint64_t turn_ends, tickets, queued;
    struct thread *flusher;
    uint64_t flushed_end, muted_by;
};

struct space_rings {
    VECTOR(struct ring *) list, filled;
    uint64_t tables; // where the program has the plan's tables, or 0
};

struct rescue_status {
    uint64_t address; // 0 if there is no rescue
    bool has_adopted; // traps of a ctrace that was killed may still be reported
};

struct intercept {
    uint64_t address;
    uint8_t original;
};

typedef VECTOR(struct intercept) intercept_list;

struct interpreter {
    uint64_t base;
    bool is_known;
};

struct module_set {
    VECTOR(struct module *) list;
    uint32_t changes;   // grows when a module comes or goes
    bool has_functions; // some module is recorded, or has been
};

enum shedding { SHED_NOTHING, SHED_SPARE, SHED_ALL };

struct footprint {
    enum shedding shed, wanted;
};

struct leak_check {
    bool was_sought, may_come;
    size_t module_count; // when it was last sought
};

enum idle_phase { IDLE_OFF, IDLE_WANTED, IDLE_ON };

struct idle_status {
    enum idle_phase phase;
    uint32_t syscalls;  // made in a row with nothing to record
    int filters_before; // the number of seccomp filters when IDLE_ON began
};

struct space {
    struct tracer *tracer;               // spaces.c
    VECTOR(struct thread *) threads;     // threads.c: oldest first
    struct space_mode mode;              // mode.c
    enum pause pause;                    // pause.c
    struct memory memory;                // descriptors.c
    struct descriptor_status descriptor; // descriptors.c
    struct injection injection;          // injection.c
    struct added_regions regions;        // regions.c
    struct readable_memory readable;     // readable.c
    struct untouched_pages untouched;    // untouched.c
    struct heap_status heap;             // heap_status.c
    struct survey_state survey;          // surveys.c
    struct space_notes notes;            // surveys.c
    struct block_table block_table;      // block_table.c
    struct mapped_areas mapped;          // mapped_areas.c
    enum stepless_code stepless;         // arming.c
    wake_stub_list wake_stubs;           // wake_stubs.c
    struct stdout_watch stdout_watch;    // stdout_watch.c
    uint64_t near_snapshots;             // snapshots.c: since the latest lean one
    struct space_rings rings;            // rings.c
    struct rescue_status rescue;         // rescue.c
    intercept_list intercepts;           // intercepts.c
    struct interpreter interpreter;      // loader.c
    struct module_set modules;           // modules.c
    struct footprint footprint;          // footprint.c
    struct leak_check leak_check;        // leak_check.c
    struct idle_status idle;             // idle.c
    bool wants_rewatch;                  // rewatch.c
    bool is_busy;                        // loop.c
};
