// What an engine hands to the recorder when a thread reaches a site.
#pragma once
#include "tracer/plan/plan.h"
#include "tracer/probe/record.h"

// The bytes are borrowed, and come from memory that the program can write: trust no length in them.
struct snapshot {
    const struct site *site;
    uint64_t cfa;
    const uint8_t *variables; // as in tracer/probe/record.h
    size_t size;
    uint64_t unset; // the `unset_bit` of those that nothing has written; the recorder knows them
};

// What the buffer of stdout had gained by then.
struct snapshot_output {
    const char *bytes;
    size_t size;
    uint64_t end; // 0 if the record says nothing of it
};

// Takes apart the record that `bytes` starts with. One of the allocator has no site.
// Returns its size, or 0 if it is damaged.
static inline size_t snapshot_parse(const struct plan *plan, const uint8_t *bytes, size_t size,
                                    struct snapshot *snapshot, struct snapshot_output *output)
{
    struct record_header header;
    struct record_output gained = { 0 };
    size_t at = sizeof(header);
    if (size < at)
        return 0;
    memcpy(&header, bytes, at);
    if (header.size > size || header.size < at || header.size % 8 ||
        (header.site >= plan->sites.count && header.site != HEAP_SITE))
        return 0;
    if (header.has_output) {
        if (header.size - at < sizeof(gained))
            return 0;
        memcpy(&gained, bytes + at, sizeof(gained));
        at += sizeof(gained);
        if (gained.size > header.size - at)
            return 0;
    }
    *output = (struct snapshot_output){ (const char *)bytes + at, gained.size, gained.end };
    at += RECORD_PADDED(gained.size);
    *snapshot = (struct snapshot){ header.site == HEAP_SITE ? NULL : plan->sites.items[header.site],
                                   header.cfa, bytes + at, header.size - at, 0 };
    return header.size;
}
