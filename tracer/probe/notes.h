// What the capture remembers for one thread from site to site. The probe can be taken back and run
// again at any instruction, so each change here has the same effect when it is made twice.
#pragma once
#include "tracer/probe/tables.h"

enum {
    NOTED_FRAMES = 256,
    NOTED_ENTRIES = 256,
    NOTED_RETURNS = 32,
    NOTED_REQUESTS = 4,
    NOTED_MODULES = 16,
    NOTED_ARGUMENTS = ARGUMENT_REGISTERS,
    NOTED_RANGES = 24,
    NOTED_CALLEES = 32,
    NOTED_STREAMS = 3,
    NOTED_BASES = 16,
};

// A frame as of its latest site, or a VLA in the frame before it.
struct noted_frame {
    uint64_t start, end; // a frame ends at its canonical frame address
    uint64_t frame_pointer;
    uint64_t return_address; // shows whether the frame is still there
    table_ref site;          // 0 for a VLA
    table_ref detail;        // the site whose line the frame is on, or 0; a VLA's element type
};

struct noted_return {
    struct noted_frame frame; // its `detail` is where it returned
    uint64_t stamp;
};

// The registers with which a call began.
struct noted_entry {
    uint64_t cfa;
    table_ref entry;  // identifies the function
    uint32_t missing; // a bit for each of the values
    uint64_t values[TABLE_ENTRY_VALUES];
};

// A call of the allocator that has not returned yet.
struct noted_request {
    uint64_t cfa; // 0 if there is none
    uint64_t size;
    uint64_t pointer; // the old block, or where to put the new one
    uint64_t action;
};

// The same for all threads of a space. Only the tracer writes this.
struct space_notes {
    uint64_t blocks; // see blocks.h; 0 while the heap is not watched
    uint64_t arguments_start, arguments_end;
    table_ref globals[NOTED_MODULES]; // up to the first 0

    // The rest is for hooks.
    struct readable_range
        tracked[NOTED_RANGES];       // but for large blocks; up to the first that is empty
    uint64_t streams[NOTED_STREAMS]; // the addresses of the variables stdin, stdout and stderr
    uint64_t file_table;             // the vtable of a FILE that stands for a descriptor
    table_ref known;                 // an array of struct table_known
    uint32_t known_count;
    struct noted_callee {
        uint32_t address;     // the low half, like the next
        uint32_t target;      // where it jumps at once, or else 0 and
        uint32_t known;       // the index of the known function that it is
    } callees[NOTED_CALLEES]; // what is called through pointers, or has no debug information
};

struct thread_notes {
    // Of the latest departure from moved code; see hook_tables.h.
    uint64_t arguments[NOTED_ARGUMENTS];
    uint64_t stack_pointer; // noted along with them
    uint32_t destination;   // its low half
    bool is_lean;           // records follow no pointers into tracked memory
    bool must_stop;         // at the next site that can make a step, for a whole snapshot
    uint64_t call_floor;    // the stack pointer at the latest call from code with steps
    uint64_t store_address;
    uint64_t bases[NOTED_BASES]; // of loads that overwrite their own
    uint64_t visits_to_stop;     // 0 for never

    struct space_notes space;
    uint64_t entry_cfa; // of the open outermost call of an --entry, or 0
    uint64_t floor;     // the stack below this is not in use
    bool has_called_allocator;
    struct noted_request requests[NOTED_REQUESTS]; // outermost first
    uint64_t freed_again;                          // what the latest free got, if that was freed
    uint32_t first_freed_at;                       // as the `site` of a region
    uint64_t latest_stamp, oldest_stamp;           // of the returns that count
    struct noted_return returns[NOTED_RETURNS];
    uint64_t frame_count, entry_count;
    struct noted_frame frames[NOTED_FRAMES];   // outermost first
    struct noted_entry entries[NOTED_ENTRIES]; // by falling address
};
