// Where a replay stands. Only replay.c and its part for memory, replay_facts.c, change it.
#pragma once
#include "log/stacks.h"
#include "model/event.h"
#include "run/memory.h"
#include "run/schema.h"

// The line that has made a write.
struct write_origin {
    const struct stored_site *line; // NULL if none is known
    const struct stored_site *call; // of the frame that was running
    uint64_t step;                  // that frame's latest
    uint32_t thread, depth;
    uint64_t unseen_count; // the replay's, at the time
};

// Bytes that have been written since the visit before the latest, or that the latest found new.
struct memory_change {
    uint64_t address, size;
    uint64_t confirmed; // one more than a step that still saw the old bytes, or 0
    bool has_bytes;     // they are in the memory
    struct write_origin origin;
};

typedef VECTOR(struct memory_change) change_list;
typedef VECTOR(uint64_t) address_list;

// What holds for one visit alone.
struct visit_notes {
    address_list unreadable, withheld; // see values/observation.h
    bool is_torn;
    range_list certain; // if so, all that it has seen; in the whole way that counts for open ranges
};

struct stored_place {
    uint64_t chunk; // the replay's count when this was set
    uint32_t state; // as the log has it
    uint64_t address;
    struct buffer bytes;
};

// The first fact outside the frame at the latest visit of a site that had one.
struct site_fact {
    uint64_t chunk, address;
};

// Is called for all that may change a value, as it is carried out. It must not ask the run
// meanwhile.
struct memory_listener {
    void (*change)(struct memory_listener *self, const struct memory_change *change);
    // What is known of these bytes has changed in some other way.
    void (*doubt)(struct memory_listener *self, uint64_t start, uint64_t end);
    void (*region)(struct memory_listener *self, const struct interval *interval);
};

// Set the first three members, and perhaps the memory's file; the rest starts as zeros.
struct replay {
    struct schema *schema;
    bool forgets;      // see struct log_head
    bool skips_memory; // nothing will ask for values

    struct memory_listener *listener; // or NULL
    struct cursor operations;
    struct run_memory memory;
    struct stacks stacks;
    uint64_t steps;        // so far, and so the number of the next
    uint32_t thread_count; // that have started
    // Grows whenever values may have changed in a way that no page shows.
    uint64_t epoch, code_epoch;
    uint64_t block_digest; // of the kinds and sizes of the blocks since the visit before the latest

    uint64_t unseen_count;  // grows when code runs whose writes are not known
    uint64_t stale_changes; // grows with each new list of the memory's stale ranges

    // The latest event. A step, a call or a return is a visit, and has the rest too.
    struct event event;
    const struct stored_site *site;
    uint64_t frame_address;
    change_list changes;
    bool has_new_places; // some variable has moved, or has new bytes of its own
    struct visit_notes notes;

    // The rest is private.
    bool is_restarted; // the next key frame counts
    bool is_marked, owes_instructions;
    bool has_reported_changes;
    const struct stored_site *fact_site, *writer; // see log/mirror.h and OP_WRITER
    bool has_visit_fact;
    uint32_t thread_number;
    struct log_thread *thread; // of that number; NULL until its first call
    uint64_t chunk_count, frame_shift, fact_address, region_address, next_block_digest;
    VECTOR(struct stored_place) places;  // by the number of their variable
    VECTOR(struct site_fact) site_facts; // by the number of their site
    struct visit_notes earlier_notes;
    struct buffer label;
};
