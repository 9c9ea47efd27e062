#include "tests/unit/log/open_chunks.h"

#include "log/chunk.h"
#include "log/index.h"

open_chunks open_chunks_of(const struct buffer *log)
{
    open_chunks chunks = { 0 };
    for (size_t at = sizeof(struct log_start); at < log->size; at = vector_last(&chunks)->end) {
        struct open_chunk chunk = { .offset = at };
        memcpy(&chunk.header, log->bytes + at, sizeof(chunk.header));
        if (chunk.header.kind == CHUNK_INDEX)
            break;
        at += sizeof(chunk.header);
        chunk.end = at + chunk.header.packed_size;
        if (!chunk_unpack(&chunk.header, log->bytes + at, SIZE_MAX, &chunk.contents))
            abort();
        vector_push(&chunks, chunk);
    }
    return chunks;
}

struct buffer open_chunks_pack(const open_chunks *chunks)
{
    struct buffer log = { 0 };
    uint64_t version = LOG_VERSION, steps = 0;
    buffer_add(&log, LOG_MAGIC, LOG_MAGIC_SIZE);
    buffer_add(&log, &version, sizeof(version));
    vector_each(chunk, chunks) {
        struct chunk_header header = { .kind = chunk->header.kind,
                                       .step_count = chunk->header.step_count };
        header.first_step = header.kind == CHUNK_STEPS ? steps : 0;
        steps += header.step_count;
        chunk_pack(&log, header, &chunk->contents);
    }
    return log;
}

void add_true_index(struct buffer *log)
{
    AUTO_BUFFER struct buffer entries = { 0 };
    index_add(&entries, log->bytes + sizeof(struct log_start),
              log->size - sizeof(struct log_start));
    index_pack(log, &entries, log->size);
}

void open_chunks_free(open_chunks *chunks)
{
    vector_each(chunk, chunks)
        buffer_free(&chunk->contents);
    vector_free(chunks);
}
