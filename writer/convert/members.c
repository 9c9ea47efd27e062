#include "writer/convert/members.h"

#include "base/alloc.h"
#include "log/codec.h"

#include <errno.h>

// Pads the bytes with zeros, and returns the block's number.
static uint64_t add_block(struct members *members, const void *bytes, size_t size)
{
    static const char ZEROS[CONTAINER_BLOCK_SIZE];
    new_file_add(&members->file, bytes, size);
    new_file_add(&members->file, ZEROS, CONTAINER_BLOCK_SIZE - size);
    return members->file.size / CONTAINER_BLOCK_SIZE - 1;
}

void members_add(struct members *members, enum container_member member, const void *bytes,
                 size_t size)
{
    struct member *own = &members->all[member];
    own->size += size;
    for (size_t done = 0, part; done < size; done += part) {
        part = MIN(size - done, CONTAINER_BLOCK_SIZE - own->tail.size);
        buffer_add(&own->tail, (const char *)bytes + done, part);
        if (own->tail.size == CONTAINER_BLOCK_SIZE) {
            vector_push(&own->blocks, add_block(members, own->tail.bytes, own->tail.size));
            own->tail.size = 0;
        }
    }
}

// Notes how long the data of a table or a stream is, in the member that follows it.
static void add_offset(struct members *members, enum container_member data)
{
    members_add(members, data + 1, &members->all[data].size, sizeof(uint64_t));
}

void members_begin(struct members *members, const char *folder)
{
    *members = (struct members){ 0 };
    new_file_begin(&members->file, folder, CONTAINER_FILE);
    add_block(members, NULL, 0); // The signature comes last, so half a file has none.
    for (int table = MEMBER_PATHS; table < MEMBER_STEPS; table += 2)
        add_offset(members, table);
    for (int stream = MEMBER_STEPS; stream < MEMBER_COUNT; stream += 2)
        members_add(members, stream + 1, &(uint32_t){ records_per_frame(stream) },
                    sizeof(uint32_t));
}

void members_add_row(struct members *members, enum container_member table, const void *bytes,
                     size_t size)
{
    members_add(members, table, bytes, size);
    add_offset(members, table);
    members->all[table].records++;
}

static void pack_frame(struct members *members, enum container_member stream)
{
    struct buffer *frame = members_frame(members, stream);
    if (!frame->size)
        return;
    new_file_pack(&members->file, frame->bytes, frame->size, &members->packed);
    add_offset(members, stream);
    members_add(members, stream, members->packed.bytes, members->packed.size);
    frame->size = 0;
}

void members_end_record(struct members *members, enum container_member stream)
{
    if (++members->all[stream].records % records_per_frame(stream) == 0)
        pack_frame(members, stream);
}

void members_add_record(struct members *members, enum container_member stream,
                        const struct buffer *record)
{
    put_bytes(members_frame(members, stream), record->bytes, record->size);
    members_end_record(members, stream);
}

static uint64_t add_map(struct members *members, const uint64_t *blocks, size_t count)
{
    return add_block(members, blocks, count * sizeof(*blocks));
}

// Writes the member's last block and its maps.
static uint64_t locator_of(struct members *members, struct member *member)
{
    if (member->tail.size)
        vector_push(&member->blocks, add_block(members, member->tail.bytes, member->tail.size));
    uint64_t *blocks = member->blocks.items;
    size_t count = member->blocks.count;
    if (count <= 1)
        return count ? blocks[0] | DIRECT_BLOCK : 0;
    if (count <= MAP_SLOTS)
        return add_map(members, blocks, count);
    uint64_t further[MAP_SLOTS];
    size_t further_count = 0;
    for (size_t done = MAP_SLOTS; done < count; done += MAP_SLOTS)
        further[further_count++] = add_map(members, blocks + done, MIN(count - done, MAP_SLOTS));
    blocks[MAP_SLOTS] = add_map(members, further, further_count);
    return add_map(members, blocks, MAP_SLOTS + 1);
}

static struct error *add_directory(struct members *members)
{
    struct directory_slot slots[MEMBER_COUNT];
    for (int i = 0; i < MEMBER_COUNT; i++) {
        struct member *member = &members->all[i];
        pack_frame(members, i);
        if (member->size > (uint64_t)MOST_MEMBER_BLOCKS * CONTAINER_BLOCK_SIZE) {
            struct error *error =
                error_new("cannot write %s, which has room for only 1 GiB of %s: lower --max-size",
                          members->file.path, member_name(i));
            error->errnum = EOVERFLOW;
            return error;
        }
        slots[i] =
            (struct directory_slot){ member->size, locator_of(members, member), member_code(i) };
    }
    new_file_patch(&members->file, CONTAINER_HEADER_SIZE, slots, sizeof(slots));
    new_file_patch(&members->file, 0, CONTAINER_HEADER, CONTAINER_HEADER_SIZE);
    return NULL;
}

struct error *members_finish(struct members *members, struct error *error)
{
    if (!error)
        error = add_directory(members);
    for (int i = 0; i < MEMBER_COUNT; i++) {
        vector_free(&members->all[i].blocks);
        buffer_free(&members->all[i].tail);
        buffer_free(&members->all[i].frame);
    }
    buffer_free(&members->packed);
    return new_file_finish(&members->file, error);
}
