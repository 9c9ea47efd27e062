// Turns the snapshots of one process into events: it follows each thread's call stack, and decides
// what is a step.
//
// The folders below are layers, and each uses only those before it:
//   frames/  one open call, its unset variables, and the rule for what is a step
//   memory/  the tracker, which follows writes and heap blocks
//   feed/    events on their way into the log
//   calls/   each thread's stack of open calls, and its input and output
#pragma once
#include "tracer/record/feed/feed.h"
#include "tracer/record/options.h"

struct recorder;

// How much of the program has to be watched.
enum interest {
    INTEREST_ALL,
    INTEREST_ENTRY_CALL, // a call of an entry is open, but is not one of those that are wanted
    INTEREST_ENTRIES,    // nothing, until an entry is called
    INTEREST_NONE,       // nothing, ever again
};

// The feed is borrowed.
struct recorder *recorder_create(const struct recorder_options *options, struct feed *feed);
void recorder_destroy(struct recorder *recorder);

// Threads are known by a key: any number but 0 that no living thread of the process shares.
void recorder_snapshot(struct recorder *recorder, uint32_t key, const struct snapshot *snapshot);
// Takes records of sites and hooks, up to the first that has output or is of another kind. It may
// also take none, and leave them all to be given one by one.
struct records_taken recorder_records(struct recorder *recorder, uint32_t key,
                                      struct record_series records);
void recorder_hook(struct recorder *recorder, uint32_t key, const struct hook_record *record);
void recorder_unseen(struct recorder *recorder, uint32_t key, enum unseen_cause cause);
void recorder_block(struct recorder *recorder, uint32_t key, enum heap_change change,
                    const struct region_answer *block);
void recorder_survey(struct recorder *recorder, const struct survey *survey);
void recorder_remapped(struct recorder *recorder, uint32_t key, uint64_t start, uint64_t end,
                       enum remapping how);
void recorder_io(struct recorder *recorder, uint32_t key, const struct io_event *io);

// The frames that a thread had before it was watched, outermost first. If `at_once` is false, they
// are emitted only when the thread reaches a site.
void recorder_stack(struct recorder *recorder, uint32_t key, const struct snapshot *frames,
                    size_t count, bool at_once);

// A signal handler starts or ends. `frame` identifies it among nested ones.
void recorder_signal_begins(struct recorder *recorder, uint32_t key, uint64_t frame);
void recorder_signal_ends(struct recorder *recorder, uint32_t key, uint64_t frame);

// Sets `unset` in a snapshot of any frame that was found by unwinding the thread, before or after
// recorder_crash(). Nothing is unset once a limit has stopped the recording.
void recorder_mark_unset(struct recorder *recorder, uint32_t key, struct snapshot *found);

// Ends the trace with an error. `frame` is the thread's innermost recorded one, or NULL.
void recorder_crash(struct recorder *recorder, uint32_t key, const struct snapshot *frame,
                    const char *message);

// The same for an error that the thread may survive. Returns whether it was recorded.
bool recorder_error(struct recorder *recorder, uint32_t key, const struct snapshot *frame,
                    const char *message);

struct recorded_call {
    const struct site *site; // of its latest step
    bool has_returned;       // as the very last thing that the thread has been seen to do
};

typedef VECTOR(struct recorded_call) recorded_call_list;

// Innermost first, for the caller to free. Empty unless the trace has all of them, up to now. `pc`
// is where the thread stands, or 0 if no code is there.
recorded_call_list recorder_open_calls(struct recorder *recorder, uint32_t key, uint64_t pc);

// The latest step of the thread's innermost frame, or NULL.
const struct site *recorder_current_site(struct recorder *recorder, uint32_t key);

void recorder_thread_ends(struct recorder *recorder, uint32_t key);

// The process has replaced its program, and only this thread goes on.
void recorder_exec(struct recorder *recorder, uint32_t key);

// Emits what is held back. Nothing is recorded afterwards.
void recorder_finish(struct recorder *recorder);

// Its site is NULL unless the latest step is this thread's, and no limit has cut off later ones.
struct last_step recorder_last_step(const struct recorder *recorder, uint32_t key);

enum interest recorder_interest(const struct recorder *recorder);

struct recorder_totals {
    uint64_t entry_calls, ended_entry_calls;
};

struct recorder_totals recorder_totals(const struct recorder *recorder);
