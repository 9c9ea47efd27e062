// Changes one chunk of a plain log, or one record of a schema, and keeps the lengths around it
// true.
#include "base/alloc.h"
#include "log/codec.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/plain_log.h"
#include "tests/unit/random.h"

enum { MOST_GROWTH = 32 };

// Numbers that are large but allowed are too rare among random bytes.
static void replace_number(struct buffer *bytes, uint64_t *seed)
{
    struct buffer changed = { 0 };
    size_t at = unit_random(seed) % bytes->size;
    struct cursor rest = cursor_over(bytes->bytes + at, bytes->size - at);
    uint64_t power = 1ULL << unit_random(seed) % (unit_random(seed) % 2 ? 20 : 64);
    take_number(&rest);
    buffer_add(&changed, bytes->bytes, at);
    put_number(&changed, power - unit_random(seed) % 3);
    buffer_add(&changed, rest.at, cursor_left(&rest));
    buffer_free(bytes);
    *bytes = changed;
}

static void mutate(struct buffer *bytes, uint64_t *seed)
{
    buffer_reserve(bytes, MOST_GROWTH);
    if (bytes->size && unit_random(seed) % 3 == 0)
        replace_number(bytes, seed);
    else
        bytes->size =
            LLVMFuzzerMutate((uint8_t *)bytes->bytes, bytes->size, bytes->size + MOST_GROWTH);
}

// The first record that is no text and ends behind a random byte.
static void mutate_record(struct buffer *schema, uint64_t *seed)
{
    struct buffer changed = { 0 };
    size_t at = unit_random(seed) % schema->size;
    for (struct cursor records = cursor_over(schema->bytes, schema->size); cursor_left(&records);) {
        AUTO_BUFFER struct buffer record = { 0 };
        uint64_t kind = take_number(&records);
        struct cursor part = take_part(&records);
        buffer_add(&record, part.at, cursor_left(&part));
        if (kind != SCHEMA_TEXT && schema->size - cursor_left(&records) > at) {
            mutate(&record, seed);
            at = SIZE_MAX;
        }
        put_number(&changed, kind);
        put_bytes(&changed, record.bytes, record.size);
    }
    buffer_free(schema);
    *schema = changed;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned first_seed)
{
    uint64_t seed = first_seed;
    AUTO_CHUNKS open_chunks chunks = size ? plain_log_take(data, size) : (open_chunks){ 0 };
    if (!chunks.count || unit_random(&seed) % 4 == 0)
        return LLVMFuzzerMutate(data, size, most);
    struct open_chunk *chunk = &chunks.items[unit_random(&seed) % chunks.count];
    if (chunk->header.kind == CHUNK_SCHEMA && chunk->contents.size)
        mutate_record(&chunk->contents, &seed);
    else
        mutate(&chunk->contents, &seed);
    AUTO_BUFFER struct buffer plain = plain_log_of(data[0], &chunks);
    memcpy(data, plain.bytes, MIN(plain.size, most));
    return MIN(plain.size, most);
}
