#include "reader/check/container_check.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "log/codec.h"
#include "reader/check/container_members.h"

#include <cbor.h>
#include <inttypes.h>
#include <zstd.h>

enum { UUID_SIZE = 36 };

struct container {
    const char *path;
    struct buffer members[MEMBER_COUNT];
    uint64_t records[MEMBER_COUNT]; // that have been read of each
    bool has_line_counts;
    uint64_t address_count;
    uint64_t address; // of the latest step of the frame; UINT64_MAX in front of the first
    struct cbor_callbacks callbacks;
};

// Each of these reads one record, and fails the cursor if that is wrong.
typedef void record_reader(struct container *self, struct cursor *record);

static void require(struct cursor *cursor, bool is_met)
{
    if (!is_met)
        cursor_fail(cursor);
}

static bool is_read(const struct cursor *cursor)
{
    return !cursor->has_failed && !cursor_left(cursor);
}

static uint8_t take_byte(struct cursor *cursor)
{
    const uint8_t *byte = take_bytes(cursor, 1);
    return byte ? *byte : 0;
}

static uint64_t take_id(const struct container *self, struct cursor *cursor,
                        enum container_member of)
{
    uint64_t id = take_number(cursor);
    require(cursor, id < self->records[of]);
    return id;
}

static void expect_items(void *awaited, size_t count)
{
    *(uint64_t *)awaited += MIN(count, UINT32_MAX);
}

static void expect_pairs(void *awaited, size_t count)
{
    *(uint64_t *)awaited += 2 * MIN(count, UINT32_MAX);
}

// Whether the bytes are one map in CBOR, with definite lengths.
static bool is_cbor_map(const struct container *self, struct cursor bytes)
{
    enum { MAJOR_TYPE_SHIFT = 5 };
    if (!cursor_left(&bytes) || *bytes.at >> MAJOR_TYPE_SHIFT != CBOR_TYPE_MAP)
        return false;
    for (uint64_t awaited = 1; awaited; awaited--) {
        struct cbor_decoder_result result =
            cbor_stream_decode(bytes.at, cursor_left(&bytes), &self->callbacks, &awaited);
        if (result.status != CBOR_DECODER_FINISHED)
            return false;
        take_bytes(&bytes, result.read);
    }
    return is_read(&bytes);
}

static void read_path(struct container *self, struct cursor *record)
{
    uint64_t lines = USUAL_LINE_COUNT;
    if (self->has_line_counts) {
        take_part(record);
        lines = take_up_to(record, UINT32_MAX);
    } else {
        take_bytes(record, cursor_left(record));
    }
    require(record, lines);
    self->address_count += lines;
}

static void read_function(struct container *self, struct cursor *record)
{
    require(record, take_number(record) < self->address_count);
    take_part(record);
}

static void read_type(struct container *self, struct cursor *record)
{
    take_byte(record);
    take_part(record);
    require(record, is_cbor_map(self, *record));
    record->at = record->end;
}

static void read_name(struct container *self __attribute__((unused)), struct cursor *record)
{
    record->at = record->end;
}

static void read_step(struct container *self, struct cursor *record)
{
    uint8_t tag = take_byte(record);
    require(record,
            tag == STEP_AT_ADDRESS || (tag == STEP_BY_CHANGE && self->address != UINT64_MAX));
    self->address =
        tag == STEP_BY_CHANGE ? take_difference(record, self->address) : take_number(record);
    require(record, self->address < self->address_count);
}

static void read_pairs(const struct container *self, struct cursor *record)
{
    for (size_t left = take_count(record); left && !record->has_failed; left--) {
        take_id(self, record, MEMBER_NAMES);
        require(record, is_cbor_map(self, take_part(record)));
    }
}

static void read_values(struct container *self, struct cursor *record)
{
    if (!cursor_left(record))
        return;
    require(record, take_byte(record) == STEP_VALUES);
    read_pairs(self, record);
}

static void read_call(struct container *self, struct cursor *record)
{
    uint64_t key = self->records[MEMBER_CALLS];
    take_id(self, record, MEMBER_FUNCTIONS);
    uint64_t parent = take_difference(record, 0);
    require(record, key ? parent < key : parent == UINT64_MAX);
    uint64_t first_step = take_id(self, record, MEMBER_STEPS);
    require(record, first_step <= take_id(self, record, MEMBER_STEPS));
    take_up_to(record, key); // the depth
    read_pairs(self, record);
    struct cursor result = take_part(record);
    require(record,
            (cursor_left(&result) == 1 && *result.at == NO_RESULT) || is_cbor_map(self, result));
    take_part(record); // the exception
    for (size_t left = take_count(record); left && !record->has_failed; left--)
        require(record, take_number(record) > key);
}

static void read_event(struct container *self, struct cursor *record)
{
    require(record, take_byte(record) <= LAST_CONTAINER_EVENT);
    take_id(self, record, MEMBER_STEPS);
    take_part(record);
    take_part(record);
}

static struct cursor member_cursor(const struct container *self, enum container_member member)
{
    return cursor_over(self->members[member].bytes, self->members[member].size);
}

static bool take_fixed(struct cursor *cursor, void *out, size_t size)
{
    const uint8_t *bytes = take_bytes(cursor, size);
    if (bytes)
        memcpy(out, bytes, size);
    return bytes;
}

static struct error *read_meta(struct container *self)
{
    struct cursor meta = member_cursor(self, MEMBER_META);
    struct {
        char signature[sizeof(META_SIGNATURE) - 1];
        uint16_t version, flags;
        uint32_t more_flags;
    } head;
    if (!take_fixed(&meta, &head, sizeof(head)) ||
        memcmp(head.signature, META_SIGNATURE, sizeof(head.signature)) != 0 ||
        head.version != META_VERSION || (head.flags & ~META_LINE_COUNTS) != META_FLAGS ||
        head.more_flags)
        return error_new("%s: meta.dat: it is not of version %d, or has other flags", self->path,
                         META_VERSION);
    self->has_line_counts = head.flags & META_LINE_COUNTS;
    struct cursor id = take_part(&meta);
    require(&meta, cursor_left(&id) == UUID_SIZE);
    take_part(&meta); // the program
    for (size_t left = take_count(&meta); left; left--)
        take_part(&meta);
    take_part(&meta); // its folder
    take_part(&meta); // the recorder
    return is_read(&meta) ? NULL : error_new("%s: meta.dat: it is damaged", self->path);
}

static struct error *damaged(const struct container *self, enum container_member member)
{
    return error_new("%s: %s: record %" PRIu64 " is damaged", self->path, member_name(member),
                     self->records[member]);
}

// The next row of a table, or frame of a stream. It ends at the next of the `offsets`, if there is
// one, and else with the data.
static struct cursor take_slice(struct cursor *data, uint64_t size, struct cursor *offsets)
{
    uint64_t start = size - cursor_left(data), end = size;
    if (cursor_left(offsets))
        require(data, take_fixed(offsets, &end, sizeof(end)) && end >= start);
    const uint8_t *bytes = take_bytes(data, end - start);
    return cursor_over(bytes, bytes ? end - start : 0);
}

static bool take_first_offset(struct cursor *offsets)
{
    uint64_t first;
    return take_fixed(offsets, &first, sizeof(first)) && !first;
}

static bool read_table(struct container *self, enum container_member table, record_reader *read)
{
    struct cursor data = member_cursor(self, table), offsets = member_cursor(self, table + 1);
    require(&data, take_first_offset(&offsets));
    for (; cursor_left(&offsets) && !data.has_failed; self->records[table]++) {
        struct cursor record = take_slice(&data, self->members[table].size, &offsets);
        read(self, &record);
        if (!is_read(&record) || data.has_failed)
            return false;
    }
    return is_read(&data);
}

static bool read_frame(struct container *self, enum container_member stream, record_reader *read,
                       struct cursor packed)
{
    unsigned long long size = ZSTD_getFrameContentSize(packed.at, cursor_left(&packed));
    // Not by alloc_resize(), as a wrong size is no reason to abort.
    AUTO_FREE char *bytes = size && size <= INT32_MAX ? malloc(size) : NULL;
    if (!bytes || ZSTD_decompress(bytes, size, packed.at, cursor_left(&packed)) != size)
        return false;
    struct cursor frame = cursor_over(bytes, size);
    self->address = UINT64_MAX;
    for (uint32_t i = 0; i < records_per_frame(stream) && cursor_left(&frame); i++) {
        // Steps lie back to back, and all other records behind their lengths.
        struct cursor record = stream == MEMBER_STEPS ? (struct cursor){ 0 } : take_part(&frame);
        read(self, stream == MEMBER_STEPS ? &frame : &record);
        if (frame.has_failed || !is_read(&record))
            return false;
        self->records[stream]++;
    }
    return is_read(&frame);
}

static bool read_stream(struct container *self, enum container_member stream, record_reader *read)
{
    struct cursor data = member_cursor(self, stream), offsets = member_cursor(self, stream + 1);
    uint32_t per_frame;
    if (!take_fixed(&offsets, &per_frame, sizeof(per_frame)) ||
        per_frame != records_per_frame(stream) ||
        (cursor_left(&data) && !take_first_offset(&offsets)))
        return false;
    while (cursor_left(&data))
        if (self->records[stream] % per_frame ||
            !read_frame(self, stream, read,
                        take_slice(&data, self->members[stream].size, &offsets)))
            return false;
    return is_read(&offsets);
}

static struct error *read_members(struct container *self)
{
    // Each refers only to those in front of it.
    static record_reader *const READERS[MEMBER_COUNT] = {
        [MEMBER_PATHS] = read_path, [MEMBER_FUNCTIONS] = read_function,
        [MEMBER_TYPES] = read_type, [MEMBER_NAMES] = read_name,
        [MEMBER_STEPS] = read_step, [MEMBER_VALUES] = read_values,
        [MEMBER_CALLS] = read_call, [MEMBER_EVENTS] = read_event,
    };
    struct error *error = read_meta(self);
    for (int member = MEMBER_PATHS; !error && member < MEMBER_COUNT; member += 2)
        if (!(member < MEMBER_STEPS ? read_table : read_stream)(self, member, READERS[member]))
            error = damaged(self, member);
    if (!error && self->records[MEMBER_VALUES] != self->records[MEMBER_STEPS])
        error = error_new("%s: values.dat does not have one record for each step", self->path);
    return error;
}

struct error *container_inspect(const char *path, struct container_counts *counts)
{
    struct container self = { .path = path, .callbacks = cbor_empty_callbacks };
    self.callbacks.array_start = expect_items;
    self.callbacks.map_start = expect_pairs;
    struct error *error = container_members_read(path, self.members);
    if (!error)
        error = read_members(&self);
    *counts = (struct container_counts){ self.records[MEMBER_PATHS], self.records[MEMBER_STEPS],
                                         self.records[MEMBER_CALLS] };
    for (int i = 0; i < MEMBER_COUNT; i++)
        buffer_free(&self.members[i]);
    return error;
}
