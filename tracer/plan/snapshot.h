// What an engine hands to the recorder when a thread reaches a site or a hook.
#pragma once
#include "tracer/plan/core/plan_types.h"
#include "tracer/probe/record.h"

#include <string.h>

// The bytes are borrowed, and come from memory that the program can write: trust no length in them.
struct snapshot {
    const struct site *site;
    uint64_t cfa;
    const uint8_t *variables; // as in tracer/probe/record.h
    size_t size;
    uint64_t unset; // the `unset_bit` of those that nothing has written; the recorder knows them
    uint64_t stack_pointer; // only of a thread that is alone
    bool is_lean;
    bool is_stopped; // the thread stands at the site, and waits
};

// Likewise.
struct hook_record {
    struct hook *hook;
    uint64_t address;
    const uint8_t *bytes; // of the store, or the spans
    size_t size;
    bool has_spans;
    uint64_t source; // what a store has copied, or 0; only of a thread that is alone
};

// What the buffer of stdout had gained by then.
struct snapshot_output {
    const char *bytes;
    size_t size;
    uint64_t end; // 0 if the record says nothing of it
};

struct record_parts {
    struct record_header header;
    struct snapshot_output output;
    const uint8_t *rest;
    size_t rest_size;
};

// Records as they lie in a ring. Those from the first whose ticket is not below the limit are left.
struct record_series {
    const uint8_t *bytes;
    size_t size;
    uint64_t ticket_limit;
};

struct records_taken {
    size_t size, sites;
    size_t near_sites; // behind the latest lean one
};

// `left` is how many bytes there are from the record's start on.
static inline bool record_size_is_sane(size_t size, size_t left)
{
    return size <= left && size >= sizeof(struct record_header) && size % 8 == 0;
}

// These two give NULL for a number that no record can have.
static inline const struct site *recorded_site(const struct plan *plan, uint32_t number)
{
    return number < plan->sites.count && plan->sites.items[number]->table
               ? plan->sites.items[number]
               : NULL;
}

static inline struct hook *recorded_hook(const struct plan *plan, uint32_t number)
{
    return number < plan->hooks.count ? plan->hooks.items[number] : NULL;
}

// Takes apart the record that `bytes` starts with. Fails if it is damaged.
static inline bool record_parse(const struct plan *plan, const uint8_t *bytes, size_t size,
                                struct record_parts *parts)
{
    struct record_header *header = &parts->header;
    struct record_output gained = { 0 };
    size_t at = sizeof(*header);
    if (size < at)
        return false;
    memcpy(header, bytes, at);
    if (!record_size_is_sane(header->size, size))
        return false;
    if (header->has_output) {
        if (header->size - at < sizeof(gained))
            return false;
        memcpy(&gained, bytes + at, sizeof(gained));
        at += sizeof(gained);
        if (gained.size > header->size - at)
            return false;
    }
    parts->output = (struct snapshot_output){ (const char *)bytes + at, gained.size, gained.end };
    at += RECORD_PADDED(gained.size);
    parts->rest = bytes + at;
    parts->rest_size = header->size - at;
    return header->is_hook ? recorded_hook(plan, header->site) != NULL
                           : header->site == HEAP_SITE || recorded_site(plan, header->site);
}

// For the record of a site.
static inline struct snapshot snapshot_of_record(const struct plan *plan,
                                                 const struct record_parts *parts)
{
    const struct record_header *header = &parts->header;
    return (struct snapshot){
        plan->sites.items[header->site], header->address,           parts->rest, parts->rest_size,
        .stack_pointer = header->ticket, .is_lean = header->is_lean
    };
}

static inline struct hook_record hook_of_record(const struct plan *plan,
                                                const struct record_parts *parts)
{
    const struct record_header *header = &parts->header;
    return (struct hook_record){ plan->hooks.items[header->site],
                                 header->address,
                                 parts->rest,
                                 parts->rest_size,
                                 !header->is_lean,
                                 header->ticket };
}
