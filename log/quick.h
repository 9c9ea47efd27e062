// Short ways to add what nearly all of a long run consists of. A visit that cannot go this way adds
// nothing and fails, and is left to log_add_visit(). Sites must have had a visit by that.
#pragma once
#include "base/inline.h"
#include "log/memory_facts.h"
#include "log/writer_state.h"

static ALWAYS_INLINE bool is_quick(const struct log_writer *writer, uint32_t key)
{
    return filled_size(writer) < writer->quick_size && key == writer->latest_key;
}

static ALWAYS_INLINE void end_quick_visit(struct log_writer *writer, struct defined_site *site)
{
    begin_visit(writer, site);
    accept_events(writer);
}

// Whether the thread's next event can be this step or call, with no other operation before it.
static inline bool log_expects(const struct log_writer *writer, uint32_t key,
                               const struct defined_site *site, uint64_t frame_address)
{
    return is_quick(writer, key) && site->visited_in == writer->chunk &&
           (site->kind == VISIT_CALL ? frame_address != 0
                                     : thread_frame_address(writer->latest) == frame_address);
}

// For a site with fixed places, like the next.
static ALWAYS_INLINE bool log_quick_step(struct log_writer *writer, uint32_t key,
                                         struct defined_site *site, uint64_t frame_address)
{
    if (!is_quick(writer, key) || site->places_epoch != writer->places_epoch ||
        vector_last(&writer->latest->frames)->address != frame_address)
        return false;
    thread_step(writer->latest, site->number, writer->totals.steps++, frame_address);
    put_quick_number(writer, OP_VISIT + (uint64_t)site->number);
    end_quick_visit(writer, site);
    return true;
}

static ALWAYS_INLINE bool log_quick_call(struct log_writer *writer, uint32_t key,
                                         struct defined_site *site, uint64_t frame_address)
{
    if (!is_quick(writer, key) || site->places_epoch != writer->places_epoch || !frame_address)
        return false;
    uint64_t distance = frame_address - vector_last(&writer->latest->frames)->address;
    thread_call(writer->latest, site->number, writer->totals.steps++, frame_address);
    put_quick_number(writer, OP_VISIT + (uint64_t)site->number);
    put_quick_number(writer, zigzag(distance));
    end_quick_visit(writer, site);
    return true;
}

// `result` has no address and at most 8 bytes. It is NULL if the site has no variable.
static ALWAYS_INLINE bool log_quick_return(struct log_writer *writer, uint32_t key,
                                           struct defined_site *site,
                                           const struct variable_place *result)
{
    if (!is_quick(writer, key) || site->visited_in != writer->chunk ||
        writer->latest->frames.count < 2 || (result && site->places[0]->is_relied_on))
        return false;
    thread_return(writer->latest);
    put_quick_number(writer, OP_VISIT + (uint64_t)site->number);
    if (result && !place_is_last(site->places[0], result, writer->chunk, 0))
        place_put(&writer->operations, 0, site->places[0], result, writer->chunk, 0);
    end_quick_visit(writer, site);
    return true;
}

// As log_note_write(), for bytes whose size is short.
static ALWAYS_INLINE void log_quick_write(struct log_writer *writer, uint32_t key, uint64_t address,
                                          uint64_t size, const uint8_t *bytes)
{
    if (!is_quick(writer, key) || writer->logged_writer != writer->wanted_writer ||
        writer->options.head.is_near || !lies_in_line(address, size)) {
        log_note_write(writer, key, &(struct memory_read){ address, size, bytes });
        return;
    }
    writer->has_logged_unseen = false;
    loose_put_short_write(&writer->mirror, &writer->operations, writer->chunk,
                          vector_last(&writer->latest->frames)->address,
                          (struct memory_read){ address, size, bytes });
}

// As log_forget(), for a range that is not empty.
static ALWAYS_INLINE void log_quick_forget(struct log_writer *writer, uint32_t key, uint64_t start,
                                           uint64_t end)
{
    struct page_bytes *data = mirror_changing(&writer->mirror, start);
    if (data && is_quick(writer, key) && (start ^ (end - 1)) < LOG_PAGE_SIZE &&
        !special_find(&writer->mirror.special, start, end))
        loose_forget_in_page(&writer->mirror, &writer->operations,
                             vector_last(&writer->latest->frames)->address, data,
                             (struct readable_range){ start, end });
    else
        log_forget(writer, key, start, end);
}
