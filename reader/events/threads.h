// Separates the threads of a stored trace: ctrace's, each of which lies inside a made-up call, and
// those that other recorders mark with ThreadSwitch.
#pragma once
#include "reader/events/batch.h"

// Call threads_init() first. It must not move.
struct stored_threads {
    struct batch *batch;               // gets their events
    struct stored_thread *current;     // whose entries are being read
    struct stored_thread main, nested; // `nested` is the one inside a made-up <thread N>
    struct map switched;               // by the ids of ThreadSwitch; the first may be `main`
    bool main_has_id;
    struct map used_numbers;
    uint32_t highest_number;
    bool is_reopening; // inside the made-up call that only repeats where thread 1 crashed
};

void threads_init(struct stored_threads *threads, struct batch *batch);

// Adds an event of the current thread, which gets its number with its first.
struct event *threads_add_event(struct stored_threads *threads, enum event_kind kind);

// Returns false unless this is the made-up call of a thread, which is then the current one.
bool threads_enter(struct stored_threads *threads, const struct call_event *call);
void threads_leave(struct stored_threads *threads);
void threads_switch(struct stored_threads *threads, uint64_t id);
void threads_exit(struct stored_threads *threads, uint64_t id);
void threads_end_all(struct stored_threads *threads);
void threads_free(struct stored_threads *threads);
