#include "log/chunk.h"

#include "base/alloc.h"
#include "log/index.h"
#include "tests/unit/unit.h"

static struct buffer random_bytes(size_t size)
{
    struct buffer bytes = { 0 };
    for (uint64_t seed = size; bytes.size < size;)
        buffer_add_byte(&bytes, (char)unit_random(&seed));
    return bytes;
}

static struct chunk_header header_of(const struct buffer *packed)
{
    struct chunk_header header;
    memcpy(&header, packed->bytes, sizeof(header));
    return header;
}

static bool unpack(const struct buffer *packed, size_t most, struct buffer *out)
{
    struct chunk_header header = header_of(packed);
    return header.packed_size <= packed->size - sizeof(header) &&
           chunk_unpack(&header, packed->bytes + sizeof(header), most, out);
}

TEST(a_chunk_of_any_size_stays_within_its_bound_and_comes_back_whole_or_in_part)
{
    static const size_t sizes[] = { 0, 1, 100, 300000 };
    AUTO_BUFFER struct buffer out = { 0 };
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        AUTO_BUFFER struct buffer contents = random_bytes(sizes[i]), packed = { 0 };
        chunk_pack(&packed, (struct chunk_header){ .kind = CHUNK_PAGES }, &contents);
        struct chunk_header header = header_of(&packed);
        ck_assert(chunk_header_is_sane(&header) && packed.size <= chunk_bound(sizes[i]));
        ck_assert(unpack(&packed, sizes[i] / 2, &out) && out.size == sizes[i] / 2);
        ck_assert_mem_eq(buffer_string(&out), buffer_string(&contents), out.size);
        ck_assert(unpack(&packed, SIZE_MAX, &out) && out.size == sizes[i]);
        ck_assert_mem_eq(buffer_string(&out), buffer_string(&contents), out.size);
    }
}

TEST(the_checksum_covers_every_bit_of_a_chunk)
{
    AUTO_BUFFER struct buffer contents = random_bytes(40), packed = { 0 }, out = { 0 };
    chunk_pack(&packed,
               (struct chunk_header){ .kind = CHUNK_STEPS, .first_step = 7, .step_count = 3 },
               &contents);
    for (size_t bit = 0; bit < 8 * packed.size; bit++) {
        packed.bytes[bit / 8] ^= (char)(1 << bit % 8);
        ck_assert_msg(!unpack(&packed, SIZE_MAX, &out), "bit %zu", bit);
        packed.bytes[bit / 8] ^= (char)(1 << bit % 8);
    }
    ck_assert(unpack(&packed, SIZE_MAX, &out));
}

TEST(a_header_that_asks_too_much_is_not_sane)
{
    static const struct chunk_header sane = { 0, CHUNK_INDEX, 10, LARGEST_CHUNK, INT64_MAX, 5 };
    static const struct chunk_header others[] = {
        { 0, 0, 10, 5, 0, 0 },
        { 0, CHUNK_LINES + 1, 10, 5, 0, 0 },
        { 0, CHUNK_STEPS, 0, 5, 0, 0 },
        { 0, CHUNK_STEPS, 1000, 5, 0, 0 },
        { 0, CHUNK_STEPS, 10, LARGEST_CHUNK + 1, 0, 0 },
        { 0, CHUNK_STEPS, 10, 5, 1ULL << 63, 0 },
        { 0, CHUNK_STEPS, 10, 5, 0, 6 },
    };
    ck_assert(chunk_header_is_sane(&sane));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        ck_assert_msg(!chunk_header_is_sane(&others[i]), "header %zu", i);
}

TEST(the_index_has_each_header_and_the_trailer_leads_to_it)
{
    enum { CHUNKS = 3 };
    AUTO_BUFFER struct buffer log = { 0 }, entries = { 0 }, end = { 0 }, read = { 0 };
    size_t ends[CHUNKS + 1] = { 0 };
    for (uint32_t i = 0; i < CHUNKS; i++) {
        AUTO_BUFFER struct buffer contents = random_bytes(200 * i);
        chunk_pack(&log, (struct chunk_header){ .kind = CHUNK_HEAD + i, .step_count = 70 * i },
                   &contents);
        ends[i + 1] = log.size;
    }
    index_add(&entries, log.bytes, log.size);
    index_pack(&end, &entries, 1234);

    struct log_trailer trailer;
    memcpy(&trailer, end.bytes + end.size - sizeof(trailer), sizeof(trailer));
    ck_assert_uint_eq(trailer.index_offset, 1234);
    ck_assert_mem_eq(trailer.magic, "ctindex\n", LOG_MAGIC_SIZE);
    ck_assert(header_of(&end).kind == CHUNK_INDEX && unpack(&end, SIZE_MAX, &read));
    struct cursor cursor = cursor_over(read.bytes, read.size);
    for (uint32_t i = 0; i < CHUNKS; i++) {
        struct chunk_header header = index_take(&cursor);
        ck_assert(header.kind == CHUNK_HEAD + i && header.size == 200 * i &&
                  header.step_count == 70 * i);
        ck_assert_uint_eq(sizeof(header) + header.packed_size, ends[i + 1] - ends[i]);
    }
    ck_assert(!cursor.has_failed && !cursor_left(&cursor));
}
