// A snapshot as bytes. Every part is padded to a multiple of 8.
//
//     record   = record_header, [record_output, bytes], a variable for each that the site lists
//              | record_header, the record_region of a block that the allocator has made or freed
//     variable = record_variable, and what values/walk/items.h describes
#pragma once
#include "values/walk/items.h"

enum { HEAP_SITE = (1U << 31) - 1 };

struct record_header {
    uint32_t size;                      // of the whole record
    uint32_t site : 31, has_output : 1; // the number of the site, or HEAP_SITE
    uint64_t cfa;
    uint64_t ticket; // orders the records of several threads
};

// What the buffer of stdout has gained.
struct record_output {
    uint64_t end; // the address behind these bytes
    uint64_t size;
};
