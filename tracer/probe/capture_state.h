// What all parts of the capture work on.
#pragma once
#include "tracer/probe/notes.h"
#include "tracer/probe/record.h"
#include "values/walk/walker.h"

#include <stdbool.h>
#include <stddef.h>

// What only the tracer can provide. It does so, and runs the capture again.
struct capture_need {
    enum { NEED_NOTHING, NEED_CHUNK, NEED_GLOBAL, NEED_DERIVED } kind;
    uint64_t address; // of the entry in the directory; of the global; of the vtable
    uint64_t detail;  // the chunk's key; the reference of the struct table_global; of the layout
};

enum { MET_BLOCKS = 64 };

struct capture {
    struct walker walker;        // it has `overflowed` also if there is a need
    uint64_t *registers;         // TABLE_REGISTERS of them; the made-up ones are filled in
    uint64_t flags;              // the processor's
    const uint8_t *vector_state; // see abi/registers.h; only if the site needs one
    uint64_t thread_pointer;     // only if the walker has a `read`
    void (*write)(void *context, uint64_t address, const void *bytes, size_t size); // likewise

    struct thread_notes *notes; // NULL if nothing is known of the memory
    bool is_visit;              // the thread has reached the site, rather than been found there
    bool is_lean;               // set by capture_site()
    bool is_alone;              // the process has no other thread

    uint64_t stdout_file; // glibc's FILE, or 0 to leave it alone
    uint64_t stdout_seen; // the end of what has been taken from its buffer; updated
    struct capture_need need;

    // The rest is kept by regions.c: the heap blocks that this snapshot has met, in order.
    const struct table_type *present_type; // of the latest, as the table of blocks has it
    bool has_set_type;
    uint32_t met_count;
    struct met_block {
        uint64_t cell;
        const struct table_type *type;
    } met[MET_BLOCKS];
};
