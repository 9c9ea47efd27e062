// What the capture yields, as bytes. Every part is padded to a multiple of 8.
//
//     record   = record_header, [record_output, bytes], a variable for each that the site lists,
//                the address of each stale range of the site, or 0
//              | record_header, [record_output, bytes]: a lean one of a site with fixed places
//              | record_header, the record_region of a block that the allocator has made or freed
//              | record_header, the bytes of a store, if they could be read
//              | record_header, [record_output, bytes], spans: of any other hook
//     variable = record_variable, and what values/walk/items.h describes
//     span     = record_span, and its bytes if its kind has any
#pragma once
#include "values/walk/items.h"

#include <stdbool.h>

enum { HEAP_SITE = (1U << 29) - 1 };

struct record_header {
    uint32_t size;      // of the whole record
    uint32_t site : 29; // the number of the site or the hook, or HEAP_SITE
    uint32_t has_output : 1, is_hook : 1;
    uint32_t is_lean : 1; // of a hook: it has no spans, but a store
    uint64_t address;     // of the frame, or of the store; an enum heap_change
    // Orders the records of several threads. If there is only one, a site has its stack pointer
    // here, and a store the address that it has copied from, or 0.
    uint64_t ticket;
};

// What the buffer of stdout has gained.
struct record_output {
    uint64_t end; // the address behind these bytes
    uint64_t size;
};

enum heap_change {
    HEAP_MADE,
    HEAP_ZEROED,
    HEAP_RESIZED, // by realloc(), from the block of the thread's latest HEAP_RESIZING
    HEAP_WIDENED, // to the size that malloc_usable_size() has returned
    HEAP_FREED,
    HEAP_RESIZING,
    HEAP_FREED_AGAIN,
    HEAP_LOST, // some block has gone unseen
};

enum span_kind {
    SPAN_WRITTEN, // with its bytes
    SPAN_CHANGED, // likewise; some of them may have been written
    SPAN_UNREAD,  // written, and too long to copy; the thread is stopped
    SPAN_ZEROED,
    SPAN_CALLED, // `address` is the index of the known function that the other spans are of
    SPAN_USED,   // it has gone through this pointer
    SPAN_SOURCE, // the next span is a copy of what lay here
    SPAN_LIBRARY,
    SPAN_UNSEEN, // `address` is the destination that was noted
};

struct record_span {
    uint64_t address;
    uint64_t size : 56, kind : 8;
};

static inline bool span_has_bytes(enum span_kind kind)
{
    return kind <= SPAN_CHANGED;
}
