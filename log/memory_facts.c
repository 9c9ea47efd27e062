#include "log/memory_facts.h"

#include "log/writer_state.h"

static inline bool takes_facts(const struct log_writer *writer)
{
    return writer->totals.state == LOG_OPEN && writer->totals.steps;
}

static inline struct fact_context context_for(struct log_writer *writer, uint32_t key)
{
    const struct log_thread *thread = thread_of(writer, key);
    put_thread(writer, thread);
    return (struct fact_context){ &writer->operations,
                                  &writer->schema,
                                  thread,
                                  NULL,
                                  writer->chunk,
                                  writer->totals.steps,
                                  thread_frame_address(thread) };
}

// One line can write any amount.
static inline void end_facts(struct log_writer *writer)
{
    if (filled_size(writer) >= writer->reserved_size)
        log_admit_facts(writer);
}

void log_note_way(struct log_writer *writer, struct log_way way)
{
    struct log_way *known = &writer->mirror.way;
    if (writer->totals.state != LOG_OPEN || log_way_bits(*known) == log_way_bits(way))
        return;
    *known = way;
    put_number(&writer->operations, OP_WAY);
    put_number(&writer->operations, log_way_bits(way));
}

void log_note_unseen(struct log_writer *writer, uint32_t thread)
{
    if (!takes_facts(writer))
        return;
    put_thread(writer, thread_of(writer, thread));
    if (!writer->has_logged_unseen)
        put_number(&writer->operations, OP_UNSEEN);
    writer->has_logged_unseen = true;
}

void log_note_writer(struct log_writer *writer, uint32_t line)
{
    writer->wanted_writer = takes_facts(writer) ? schema_line(&writer->schema, line) : 0;
}

static inline void put_writer(struct log_writer *writer)
{
    writer->has_logged_unseen = false;
    if (writer->logged_writer == writer->wanted_writer)
        return;
    put_number(&writer->operations, OP_WRITER);
    put_number(&writer->operations, writer->logged_writer = writer->wanted_writer);
}

static void put_pagewise(struct log_writer *writer, uint32_t thread, struct memory_read rest,
                         enum fact_source source)
{
    while (rest.size && takes_facts(writer)) {
        struct fact_context context = context_for(writer, thread);
        struct memory_read part = { rest.address,
                                    rest.bytes ? part_in_page(rest.address, rest.size) : rest.size,
                                    rest.bytes };
        if (source == FACT_WRITTEN)
            put_writer(writer);
        loose_put_fact(&writer->mirror, &context, &part, source);
        end_facts(writer);
        rest = (struct memory_read){ rest.address + part.size, rest.size - part.size,
                                     rest.bytes ? rest.bytes + part.size : NULL };
    }
}

void log_note_write(struct log_writer *writer, uint32_t thread, const struct memory_read *write)
{
    if (!takes_facts(writer) || !write->size)
        return;
    const uint8_t *bytes = writer->options.head.is_near ? NULL : write->bytes;
    if (!bytes || !size_is_short(write->size) || !lies_in_line(write->address, write->size)) {
        put_pagewise(writer, thread, (struct memory_read){ write->address, write->size, bytes },
                     FACT_WRITTEN);
        return;
    }
    struct fact_context context = context_for(writer, thread);
    put_writer(writer);
    buffer_reserve(context.out, LONGEST_SHORT_WRITE);
    loose_put_short_write(&writer->mirror, context.out, context.chunk, context.frame_address,
                          *write);
    end_facts(writer);
}

void log_note_bytes(struct log_writer *writer, uint32_t thread, const struct memory_read *bytes)
{
    put_pagewise(writer, thread, *bytes, FACT_SEEN);
}

uint64_t log_note_page(struct log_writer *writer, uint32_t thread, const struct scanned_page *page)
{
    if (!takes_facts(writer))
        return 0;
    struct fact_context context = context_for(writer, thread);
    put_writer(writer);
    uint64_t first = loose_compare(&writer->mirror, &context, page);
    end_facts(writer);
    return first;
}

void log_forget(struct log_writer *writer, uint32_t thread, uint64_t start, uint64_t end)
{
    if (!takes_facts(writer) || start >= end)
        return;
    struct fact_context context = context_for(writer, thread);
    loose_forget(&writer->mirror, &context, start, end);
    end_facts(writer);
}

void log_note_range(struct log_writer *writer, struct special_range range)
{
    if (writer->totals.state == LOG_OPEN && range.start < range.end)
        loose_put_range(&writer->mirror, &writer->operations, range);
}

void log_note_block(struct log_writer *writer, uint32_t thread, const struct region_answer *block)
{
    if (!takes_facts(writer))
        return;
    struct fact_context context = context_for(writer, thread);
    region_facts_add_block(&writer->mirror.regions, &context, block);
    end_facts(writer);
}

void log_set_region(struct log_writer *writer, uint32_t thread, const struct region_answer *region,
                    bool has_end)
{
    if (!takes_facts(writer))
        return;
    struct fact_context context = context_for(writer, thread);
    region_facts_set(&writer->mirror.regions, &context, region, has_end);
    end_facts(writer);
}

void log_clear_regions(struct log_writer *writer, uint32_t thread, uint64_t start, uint64_t end)
{
    if (!takes_facts(writer) || start >= end)
        return;
    struct fact_context context = context_for(writer, thread);
    region_facts_clear(&writer->mirror.regions, &context, start, end);
}

void log_note_function(struct log_writer *writer, uint64_t address)
{
    if (takes_facts(writer))
        schema_add_code(&writer->schema, address, writer->totals.steps);
}

void log_note_vtable(struct log_writer *writer, uint64_t vtable, struct shape *type)
{
    if (takes_facts(writer))
        schema_add_vtable(&writer->schema, vtable, type);
}

const struct mirror *log_mirror(const struct log_writer *writer)
{
    return &writer->mirror;
}

const struct page_bytes *log_page(struct log_writer *writer, uint64_t address)
{
    const struct page *page = pages_find(&writer->mirror.pages, address >> LOG_PAGE_BITS);
    return page ? page->data : NULL;
}
