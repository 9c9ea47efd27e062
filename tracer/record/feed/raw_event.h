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
