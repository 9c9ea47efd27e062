// Which lines have been running since when, and so which of them can have made a change.
#pragma once
#include "base/vector.h"
#include "query/history/request.h"

// Times order the events of all threads, and tell the number of a log's latest step.
struct timeline_frame {
    struct step_place place; // the running line; no file before the first step
    uint64_t began;          // of that line
    uint64_t resumed;        // when a call last returned into it
    bool is_inside_entry;
    struct route *route; // of the variable that is asked for
};

struct timeline_thread {
    uint32_t number;
    VECTOR(struct timeline_frame) frames;
    struct step_place latest; // step, in whichever frame
    uint64_t latest_time;
};

struct sighting {
    uint64_t time;
    struct timeline_thread *thread;
    struct step_place place;
};

// When a value was last shown.
struct last_sighting {
    uint64_t time;          // all of what has changed
    struct sighting latest; // any of it
    struct sighting rival;  // any of it, by another thread than that
    bool is_shared;         // another process can reach it
    bool is_private;        // no other thread can reach it
};

struct timeline {
    bool is_threaded; // there are other threads, with steps or without
    struct map threads;
    struct sighting now;           // the frames still tell the state before it
    struct timeline_thread *rival; // the last thread to run before the present one
    uint64_t rival_time;
};

static inline uint64_t timeline_time_of_step(uint64_t number)
{
    return (number + 1) << 20; // which leaves room for the returns behind it
}

void timeline_advance(struct timeline *timeline, const struct event *event);
// Without any calls, if it is new.
struct timeline_thread *timeline_thread(struct timeline *timeline, uint32_t number);
void timeline_free(struct timeline *timeline);

void evidence_note(struct last_sighting *evidence, const struct sighting *now);

// The present step or call itself.
struct blame blame_here(const struct timeline *timeline, enum blame_kind kind);
// For a variable that the present step is the first to show.
struct blame blame_declaration(const struct timeline *timeline);
// For a change that is noticed now, and whose write is not known.
struct blame blame_change(const struct timeline *timeline, const struct last_sighting *evidence);
