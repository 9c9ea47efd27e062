// What all traced processes share. state.h explains the file name behind each member.
#pragma once
#include "tracer/engine/observer.h"
#include "tracer/engine/options.h"
#include "tracer/process/shared_memory.h"

struct schedule {
    uint64_t wake_at, let_go_at;
    bool lets_go, first_has_ended;
    bool owes_tick; // the observer has had an event other than a snapshot
};

struct open_descriptors {
    VECTOR(struct space *) open; // oldest first
    bool has_failed;             // a write to some process has been refused
};

struct snapshot_totals {
    uint64_t count, slow;
};

struct ring_totals {
    uint32_t count;
    uint64_t drained_bytes;
};

struct loading_totals {
    bool found_functions, was_hindered;
};

struct tracer {
    struct tracer_options options; // tracer.c
    struct observer observer;      // tracer.c
    struct plan *plan;             // tracer.c
    struct shared_memory tables;   // tracer.c
    struct snapshot_taker *taker;  // tracer.c
    struct relay *relay;           // tracer.c
    bool is_attached;              // tracer.c
    pid_t first_pid;               // tracer.c
    int own_filters;               // tracer.c: the seccomp filters that a launched program inherits
    struct map threads;            // threads.c: by id
    uint32_t thread_count;         // threads.c
    size_t left_running;           // threads.c
    VECTOR(struct space *) spaces; // spaces.c
    struct schedule schedule;      // schedule.c
    struct open_descriptors descriptors; // descriptors.c
    struct snapshot_totals snapshots;    // snapshots.c
    struct ring_totals rings;            // rings.c
    uint64_t delivery_count;             // delivery.c
    struct loading_totals loading;       // modules.c
};
