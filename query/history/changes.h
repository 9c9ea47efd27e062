// The writes to one object in memory, whatever names it.
#pragma once
#include "query/history/request.h"
#include "query/search.h"
#include "run/objects.h"

// Orders the changes of a run.
struct change_position {
    uint64_t steps;    // that there are once the visit that tells of it is made
    uint32_t rank;     // 0 for that step itself; else it grows with each return behind it
    uint32_t from_end; // of the visit's changes
};

struct object_change {
    struct change_position position;
    struct blame blame;
    struct readable_range range; // all that was written
    bool is_presumed; // the local was unset before the line, whose source may prove the write
    // For BLAME_ARGUMENT:
    struct step_place caller; // it has no file if there is none
    const struct stored_site *call;
    uint32_t argument;
    uint64_t offset; // of the object in that
};

// From when to when an object is the same one.
struct object_life {
    uint64_t first_step;
    uint64_t block_since; // of its heap block, as in a region; or 0
    uint32_t thread;      // of its frame; or 0
    size_t depth;
};

struct change_watch {
    struct run *run;
    struct readable_range range;
    const struct debug_member *bits;
    range_list parts; // tidy: `range`, and what else belongs to the object; or empty. Not owned.
    struct object_life life;
    struct change_position bound; // later changes do not count; zeros for none
    bool presumes;                // it also reports changes that are `is_presumed`

    // The rest is private.
    struct log_frame top; // before the visit at hand
    size_t depth;
    struct step_place unset_at; // the latest step of its frame, if it had no value there
    size_t chunk;
    uint64_t old_bits;
    bool has_old_bits;
};

// The object has an address, and `at` stands where it is alive. The watch is for the other reader.
struct change_watch change_watch_begin(struct run *at, const struct run_object *object,
                                       struct run *reader);

// Call it for each event. Returns whether that tells of a write, and then sets *ret to the last.
bool change_watch_take(struct change_watch *watch, const struct event *event,
                       struct object_change *ret);

// Whether its frame has returned, or its block was freed, by the reader's latest event.
bool change_watch_is_over(const struct change_watch *watch);

// A search that reads all chunks that the watch needs. `is_whole` tells how they were recorded.
struct search change_watch_search(struct change_watch *self, bool is_whole);

// Behind all that the run's latest visit has reported.
struct change_position change_position_now(const struct run *run);
