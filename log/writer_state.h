// What the parts of the writer share: writer.c has the events, memory_facts.c the facts between
// them, and quick.h the commonest of both.
#pragma once
#include "base/inline.h"
#include "log/mirror.h"
#include "log/options.h"

struct log_writer {
    struct log_options options;
    struct log_totals totals;
    struct log_output output;
    struct schema_writer schema;
    struct mirror mirror;
    struct stacks stacks;

    struct map threads; // struct log_thread by key
    uint32_t thread_count;
    uint32_t latest_key;
    struct log_thread *latest; // of that key, or NULL
    uint64_t places_epoch;     // see struct defined_site
    uint32_t wanted_writer,
        logged_writer;      // the line that writes are laid to, if not the running one
    bool has_logged_unseen; // since the latest write or visit
    uint32_t logged_thread; // the number that the operations are about; 0 in a new chunk

    // The chunk that is being filled.
    struct buffer operations;
    uint32_t chunk; // one more than its number
    uint64_t first_step, io_bytes;
    VECTOR(uint32_t) visited; // the numbers of the sites
    unsigned contents;        // CHUNK_HAS_IO and the like

    size_t key_frame_size;
    size_t full_size;     // at which it is stored
    size_t reserved_size; // up to which the budget has room for it and its definitions
    // How far the events reach that are in the log for sure.
    size_t schema_mark, operations_mark;
    // Below this size, a short event of the thread `latest` needs no check: the log is open and has
    // fuel, the chunk has room, and the operations are about that thread, which has an open call.
    size_t quick_size;
};

// The most that a quick event adds to the operations.
enum { QUICK_ROOM = 64 };

static ALWAYS_INLINE void put_quick_number(struct log_writer *writer, uint64_t number)
{
    uint8_t *bytes = (uint8_t *)writer->operations.bytes;
    writer->operations.size = (size_t)(number_at(bytes + writer->operations.size, number) - bytes);
}

static inline size_t filled_size(const struct log_writer *writer)
{
    return writer->schema.out.size + writer->operations.size;
}

// NULL if it has had no step.
static inline struct log_thread *thread_of(struct log_writer *writer, uint32_t key)
{
    if (key != writer->latest_key) {
        writer->quick_size = 0;
        writer->latest_key = key;
        writer->latest = map_get(&writer->threads, key);
    }
    return writer->latest;
}

static inline void put_thread(struct log_writer *writer, const struct log_thread *thread)
{
    uint32_t number = thread ? thread->number : 0;
    if (writer->logged_thread == number)
        return;
    writer->quick_size = 0;
    put_number(&writer->operations, OP_THREAD);
    put_number(&writer->operations, writer->logged_thread = number);
    writer->logged_writer = writer->has_logged_unseen = 0;
}

static inline void begin_visit(struct log_writer *writer, struct defined_site *site)
{
    mirror_begin_visit(&writer->mirror, site);
    writer->logged_writer = writer->has_logged_unseen = 0;
}

// Hands it what lies behind these marks.
void log_tell_listener(struct log_writer *writer, size_t schema_mark, size_t operations_mark);

// The events so far are in the log for sure.
static inline void accept_events(struct log_writer *writer)
{
    size_t schema_mark = writer->schema_mark, operations_mark = writer->operations_mark;
    writer->schema_mark = writer->schema.out.size;
    writer->operations_mark = writer->operations.size;
    if (writer->options.listener.take)
        log_tell_listener(writer, schema_mark, operations_mark);
}

// Makes the operations so far part of the log, which may end a chunk, or the log itself.
void log_admit_facts(struct log_writer *writer);
