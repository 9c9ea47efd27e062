// What the parts of the capture share: the program's memory, which they also write to.
#pragma once
#include "abi/probe.h"
#include "tracer/probe/capture_state.h"

// For a reference that lay in the program's memory, to a table that starts with its own. Else NULL.
static inline const void *table_checked(const struct capture *capture, table_ref ref)
{
    const struct table_header *header = table_at(&capture->walker, 0);
    return ref && ref % 8 == 0 && ref < header->capacity &&
                   *(const table_ref *)table_at(&capture->walker, ref) == ref
               ? table_at(&capture->walker, ref)
               : NULL;
}

// For the `site` of a region.
static inline uint32_t site_mark(const struct capture *capture, table_ref ref)
{
    const struct table_site *site = table_checked(capture, ref);
    return site ? site->number + 1 : 0;
}

static inline void ask_tracer(struct capture *capture, struct capture_need need)
{
    capture->need = need;
    capture->walker.overflowed = true;
}

// These three are for memory that is known to be there, and that other threads may use meanwhile.
static inline uint64_t load_word(const struct capture *capture, uint64_t address)
{
    if (is_inside(&capture->walker))
        return *(const volatile loose_word *)address;
    uint64_t word;
    return read_trusted(&capture->walker, address, &word, sizeof(word)) ? word : 0;
}

static inline void store_word(const struct capture *capture, uint64_t address, uint64_t word)
{
    if (!is_inside(&capture->walker))
        capture->write(capture->walker.context, address, &word, sizeof(word));
    else
        *(volatile uint64_t *)address = word;
}

static inline void store_half(const struct capture *capture, uint64_t address, uint32_t half)
{
    if (!is_inside(&capture->walker))
        capture->write(capture->walker.context, address, &half, sizeof(half));
    else
        *(volatile uint32_t *)address = half;
}

static inline uint64_t thread_pointer(const struct capture *capture)
{
    return is_inside(&capture->walker) ? own_thread_pointer() : capture->thread_pointer;
}
