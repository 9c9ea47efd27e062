// Puts the events of one process into its log.
#pragma once
#include "log/writer.h"
#include "model/value.h"
#include "tracer/record/feed/log_sites.h"
#include "tracer/record/memory/tracker.h"

// Names the function that starts at an address of one process, or returns NULL.
struct function_namer {
    const char *(*name)(void *context, uint64_t address);
    void *context;
    uint64_t (*thread_id)(void *context, uint32_t thread); // see struct log_source
};

struct feed_options {
    struct log_sites *sites; // borrowed
    uint64_t number;         // no other feed of the same sites has it
    struct function_namer namer;
    struct log_options log;        // but for its `source`, and the limits of its head
    struct tracker_options memory; // but for its plan
    const struct feed *parent;     // that of the process that has forked this one, or NULL
    uint64_t last; // keep only this many steps, and write them at the end; 0 for all
};

// The latest step that had its frame's values.
struct last_step {
    const struct site *site; // NULL if there is none
    uint32_t thread;
    uint64_t number; // in the log; UINT64_MAX if that has dropped it
};

struct feed_totals {
    enum log_state state;
    uint64_t steps;         // so far, also those that `last` has dropped
    uint64_t dropped;       // by `last`; known once the feed is finished
    uint64_t logged, bytes; // the steps and the size of the log itself
};

struct feed;

struct feed *feed_create(const struct feed_options *options);
void feed_destroy(struct feed *feed);

// Returns the number by which the feed knows the engine's thread from now on. The engine counts
// threads as they are created, and they may take their first steps in any order.
uint32_t feed_add_thread(struct feed *feed, uint32_t key);

bool feed_is_open(const struct feed *feed);
struct tracker *feed_tracker(const struct feed *feed);
struct feed_totals feed_totals(const struct feed *feed);
struct last_step feed_last_step(const struct feed *feed);

uint32_t feed_latest_thread(const struct feed *feed); // that has had a step

void feed_add(struct feed *feed, const struct raw_event *event);

// As feed_add(), for the step of a statement, the call of what its site is in, and a return at its
// site. They fail, and add nothing, unless the log has lately had the like.
bool feed_quick_step(struct feed *feed, uint32_t thread, const struct snapshot *snapshot);
bool feed_quick_call(struct feed *feed, uint32_t thread, const struct snapshot *snapshot);
bool feed_quick_return(struct feed *feed, uint32_t thread, const struct snapshot *snapshot);

// Before the events of a snapshot; or with NULL, once the thread has no frames.
void feed_note_stale(struct feed *feed, uint32_t thread, const struct snapshot *snapshot);
void feed_note_mappings(struct feed *feed, const struct readable_ranges *ranges);

// The log that gets the events now. With `last`, it is not the one that is stored.
struct log_writer *feed_log(const struct feed *feed);

// Stores what is waiting, unless `last` has it wait for the end.
void feed_flush(struct feed *feed);

MUST_USE struct error *feed_finish(struct feed *feed);

// The variables of any snapshot, whether or not the log has it or is open. The caller frees them.
struct variable *feed_read(struct feed *feed, const struct snapshot *snapshot,
                           struct catalog *catalog, size_t *count);

const struct plan *feed_plan(const struct feed *feed);
