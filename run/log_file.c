#include "run/log_file.h"

#include "base/alloc.h"
#include "log/chunk.h"
#include "log/index.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

// Sets errno to 0 if the file is too short.
static bool read_at(const struct log_input *input, uint64_t offset, void *out, size_t size)
{
    errno = 0;
    if (offset > input->size || size > input->size - offset)
        return false;
    if (input->bytes)
        return memcpy(out, (const char *)input->bytes + offset, size);
    return pread(input->fd, out, size, (off_t)offset) == (ssize_t)size;
}

static uint64_t end_of(const struct stored_chunk *chunk)
{
    return chunk->offset + sizeof(chunk->header) + chunk->header.packed_size;
}

static bool read_header(const struct log_file *file, uint64_t offset, struct stored_chunk *chunk)
{
    chunk->offset = offset;
    return read_at(&file->input, offset, &chunk->header, sizeof(chunk->header)) &&
           chunk_header_is_sane(&chunk->header) && end_of(chunk) <= file->input.size;
}

static bool read_packed(struct log_file *file, const struct stored_chunk *chunk)
{
    return read_at(&file->input, chunk->offset + sizeof(chunk->header),
                   buffer_reserve(&file->packed, chunk->header.packed_size),
                   chunk->header.packed_size);
}

struct error *log_file_damage(struct log_file *file, const struct stored_chunk *chunk)
{
    if (!file->damaged_at || chunk->offset < file->damaged_at)
        file->damaged_at = chunk->offset;
    return error_new("%s: byte %" PRIu64 ": the log is damaged here; `ctrace check` tells whether "
                     "it can be repaired, and --steps may read other parts",
                     file->input.name, chunk->offset);
}

struct error *log_file_read_start(struct log_file *file, const struct stored_chunk *chunk,
                                  size_t size, struct buffer *out)
{
    struct stored_chunk found;
    if (!read_header(file, chunk->offset, &found) || !read_packed(file, &found))
        return errno ? error_os(errno, "cannot read %s", file->input.name)
                     : log_file_damage(file, chunk);
    struct chunk_header wanted = chunk->header;
    wanted.checksum = found.header.checksum;
    if (memcmp(&wanted, &found.header, sizeof(wanted)) != 0 ||
        !chunk_unpack(&found.header, file->packed.bytes, size, out))
        return log_file_damage(file, chunk);
    return NULL;
}

struct error *log_file_read(struct log_file *file, const struct stored_chunk *chunk,
                            struct buffer *out)
{
    return log_file_read_start(file, chunk, SIZE_MAX, out);
}

// Fails unless the index accounts for every byte before it.
static bool read_index(struct log_file *file, chunk_list *chunks)
{
    struct log_trailer trailer;
    struct stored_chunk index, chunk = { .offset = sizeof(struct log_start) };
    AUTO_BUFFER struct buffer bytes = { 0 };
    if (!read_at(&file->input, file->input.size - sizeof(trailer), &trailer, sizeof(trailer)) ||
        memcmp(trailer.magic, LOG_INDEX_MAGIC, LOG_MAGIC_SIZE) != 0)
        return false;
    if (!read_header(file, trailer.index_offset, &index) || index.header.kind != CHUNK_INDEX ||
        !read_packed(file, &index) ||
        !chunk_unpack(&index.header, file->packed.bytes, SIZE_MAX, &bytes))
        return false;
    struct cursor entries = cursor_over(bytes.bytes, bytes.size);
    for (uint64_t steps = 0; cursor_left(&entries); chunk.offset = end_of(&chunk)) {
        chunk.header = index_take(&entries);
        chunk.header.first_step = chunk.header.kind == CHUNK_STEPS ? steps : 0;
        steps += chunk.header.step_count;
        if (!chunk_header_is_sane(&chunk.header) || end_of(&chunk) > index.offset)
            return false;
        vector_push(chunks, chunk);
    }
    return chunk.offset == index.offset && !entries.has_failed;
}

// After a power cut, the last chunks can have their headers and nothing else.
static enum log_health scan(struct log_file *file, chunk_list *chunks)
{
    struct stored_chunk chunk = { .offset = sizeof(struct log_start) };
    chunks->count = 0;
    for (; read_header(file, chunk.offset, &chunk); chunk.offset = end_of(&chunk)) {
        if (chunk.header.kind == CHUNK_INDEX)
            return LOG_HAS_BAD_INDEX;
        vector_push(chunks, chunk);
    }
    while (chunks->count && !(read_packed(file, vector_last(chunks)) &&
                              chunk_is_intact(&vector_last(chunks)->header, file->packed.bytes)))
        chunks->count--;
    return LOG_IS_CUT_OFF;
}

static bool sort_in(struct log_file *file, const struct stored_chunk *chunk)
{
    const struct chunk_header *header = &chunk->header;
    size_t lists_due = file->head.forgets ? 0 : file->steps.count;
    if (file->lines.count)
        return false;
    switch (header->kind) {
    case CHUNK_LINES:
        vector_push(&file->lines, *chunk);
        return true;
    case CHUNK_SCHEMA:
        vector_push(&file->schemas, *chunk);
        return true;
    case CHUNK_STEPS:
        if (file->page_lists.count != lists_due || header->first_step < file->step_count ||
            (header->first_step > file->step_count && !file->input.may_have_gaps))
            return false;
        vector_push(&file->steps, *chunk);
        file->step_count = header->first_step + header->step_count;
        return true;
    case CHUNK_PAGES:
        vector_push(&file->page_blocks, *chunk);
        return file->page_lists.count < lists_due; // or else it may be a schema under a wrong kind
    case CHUNK_CHANGED_PAGES:
    case CHUNK_ALL_PAGES:
        vector_push(&file->page_lists, *chunk);
        return file->page_lists.count == lists_due;
    default:
        return false;
    }
}

static struct error *read_head(struct log_file *file, const struct stored_chunk *chunk)
{
    AUTO_BUFFER struct buffer bytes = { 0 };
    struct error *error = log_file_read(file, chunk, &bytes);
    if (error)
        return error;
    struct cursor cursor = cursor_over(bytes.bytes, bytes.size);
    file->head = log_head_take(&cursor);
    return cursor.has_failed || chunk->header.kind != CHUNK_HEAD ? log_file_damage(file, chunk)
                                                                 : NULL;
}

static struct error *lacks_steps(const struct log_input *input)
{
    struct error *error = error_new("%s is cut off before its first step", input->name);
    error->errnum = ENODATA;
    return error;
}

static struct error *check_start(const struct log_input *input)
{
    struct log_start start;
    bool is_read = read_at(input, 0, &start, sizeof(start));
    if (!is_read && errno)
        return error_os(errno, "cannot read %s", input->name);
    if (!is_read)
        return lacks_steps(input);
    if (memcmp(start.magic, LOG_MAGIC, LOG_MAGIC_SIZE) != 0 || start.version < LOG_VERSION)
        return error_new("%s does not start like a log of ctrace's; it is damaged", input->name);
    if (start.version > LOG_VERSION)
        return error_new("%s has format version %" PRIu64 ", and this ctrace reads up to version "
                         "%d; use a newer ctrace",
                         input->name, start.version, LOG_VERSION);
    return NULL;
}

struct error *log_file_open(struct log_file *file, const struct log_input *input)
{
    *file = (struct log_file){ .input = *input };
    struct error *error = check_start(input);
    if (error)
        return error;
    chunk_list chunks = { 0 };
    if (input->ignores_index || !read_index(file, &chunks))
        file->health = scan(file, &chunks);
    for (size_t i = 0; !error && i < chunks.count; i++) {
        if (!i)
            error = read_head(file, chunks.items);
        else if (!sort_in(file, &chunks.items[i]))
            error = log_file_damage(file, &chunks.items[i]);
        file->whole_size = end_of(&chunks.items[i]);
    }
    vector_free(&chunks);
    if (!error && !file->step_count)
        error = lacks_steps(input);
    return error;
}

void log_file_free(struct log_file *file)
{
    vector_free(&file->schemas);
    vector_free(&file->steps);
    vector_free(&file->page_blocks);
    vector_free(&file->page_lists);
    vector_free(&file->lines);
    buffer_free(&file->packed);
}
