#include "log/output.h"

#include "base/alloc.h"
#include "log/chunk.h"
#include "log/index.h"

// A chunk's entry in the index takes at most a third of what the smallest chunk does, and far less
// than this share of any other.
enum { INDEX_SLACK = 128, INDEX_SHARE = 64 };

bool output_reserve(struct log_output *output, uint64_t size)
{
    if (!output->budget)
        return true;
    uint64_t needed = size + size / INDEX_SHARE + (output->size ? 0 : sizeof(struct log_start)) +
                      chunk_bound(output->index.size + INDEX_SLACK) + sizeof(struct log_trailer);
    output->budget->left += output->allowance;
    bool fits = needed <= output->budget->left;
    output->allowance = fits ? needed : output->allowance;
    output->budget->left -= output->allowance;
    return fits;
}

static bool store(struct log_output *output, const void *bytes, size_t size)
{
    if (!output->error)
        output->error = output->store->append(output->store, bytes, size);
    if (output->error)
        return false;
    output->size += size;
    uint64_t allowed = MIN(size, output->allowance);
    output->allowance -= allowed;
    if (output->budget)
        output->budget->left -= MIN(output->budget->left, size - allowed);
    return true;
}

bool output_append(struct log_output *output, const struct buffer *chunks)
{
    struct log_start start = { .version = LOG_VERSION };
    memcpy(start.magic, LOG_MAGIC, LOG_MAGIC_SIZE);
    if ((!output->size && !store(output, &start, sizeof(start))) ||
        !store(output, chunks->bytes, chunks->size))
        return false;
    index_add(&output->index, chunks->bytes, chunks->size);
    return true;
}

struct error *output_finish(struct log_output *output)
{
    AUTO_BUFFER struct buffer end = { 0 };
    if (output->index.size) {
        index_pack(&end, &output->index, output->size);
        // After a failure there may still be room for this.
        struct error *earlier = output->error;
        output->error = NULL;
        store(output, end.bytes, end.size);
        output->error = error_first(earlier, output->error);
    }
    if (output->budget)
        output->budget->left += output->allowance;
    struct error *error = output->error;
    output->error = NULL;
    output->allowance = 0;
    return error;
}

void output_free(struct log_output *output)
{
    buffer_free(&output->index);
    error_free(output->error);
}
