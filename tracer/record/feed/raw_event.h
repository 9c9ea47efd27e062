// An event on its way from the call stack to the log, with its values still as a snapshot.
#pragma once
#include "model/event.h"
#include "tracer/plan/snapshot.h"

struct raw_event {
    enum event_kind kind; // any but EVENT_ASM
    uint32_t thread;      // the recorder's own number for it
    bool repeated;        // EVENT_STEP
    bool abandoned;       // EVENT_RETURN
    bool is_inlined;
    union {
        const struct function_plan *function; // EVENT_CALL
        const struct inlined_plan *inlined;   // EVENT_CALL, if `is_inlined`
        const struct site *place;             // EVENT_STEP
        const struct io_event *io;            // EVENT_IO
    };
    const struct snapshot *values; // NULL if there are none
};

// An event that outlives the call that it was given in.
struct kept_event {
    struct raw_event event;
    struct snapshot values;
    struct io_event io;
    uint8_t bytes[];
};

size_t kept_event_size(const struct raw_event *event);

// Copies the event to kept_event_size() bytes at `memory`, which then must not move.
struct kept_event *raw_event_keep(const struct raw_event *event, void *memory);

// The same in memory of its own, which the caller frees.
struct kept_event *raw_event_copy(const struct raw_event *event);
