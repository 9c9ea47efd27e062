#include "reader/check/container_members.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"

#include <inttypes.h>

struct blocks {
    int fd;
    uint64_t count;
    bool *are_used;
};

typedef uint64_t block_map[MAP_SLOTS + 1];

// No block serves twice, so the members cannot be larger than the file.
static bool read_block(struct blocks *blocks, uint64_t number, void *out)
{
    if (!number || number >= blocks->count || blocks->are_used[number])
        return false;
    blocks->are_used[number] = true;
    return file_read_at(blocks->fd, out, CONTAINER_BLOCK_SIZE, number * CONTAINER_BLOCK_SIZE);
}

// Adds the listed blocks until the member has its size.
static bool read_data(struct blocks *blocks, const uint64_t *numbers, size_t count, uint64_t size,
                      struct buffer *out)
{
    for (size_t i = 0; i < count && out->size < size; i++) {
        if (!read_block(blocks, numbers[i], buffer_reserve(out, CONTAINER_BLOCK_SIZE)))
            return false;
        out->size = MIN(out->size + CONTAINER_BLOCK_SIZE, size);
    }
    return true;
}

static bool read_member(struct blocks *blocks, struct directory_slot slot, struct buffer *out)
{
    if (!slot.size)
        return !slot.locator;
    if (slot.size <= CONTAINER_BLOCK_SIZE)
        return read_data(blocks, &(uint64_t){ slot.locator ^ DIRECT_BLOCK }, 1, slot.size, out);
    block_map map, upper;
    if (!read_block(blocks, slot.locator, map) ||
        !read_data(blocks, map, MAP_SLOTS, slot.size, out) ||
        (out->size < slot.size && !read_block(blocks, map[MAP_SLOTS], upper)))
        return false;
    for (size_t i = 0; i < MAP_SLOTS && out->size < slot.size; i++)
        if (!read_block(blocks, upper[i], map) ||
            !read_data(blocks, map, MAP_SLOTS, slot.size, out))
            return false;
    return out->size == slot.size;
}

static struct error *read_directory(struct blocks *blocks, const char *path, struct buffer *members)
{
    struct {
        char header[CONTAINER_HEADER_SIZE];
        struct directory_slot slots[MEMBER_COUNT + 1];
    } start;
    if (!file_read_at(blocks->fd, &start, sizeof(start), 0) ||
        memcmp(start.header, CONTAINER_HEADER, CONTAINER_HEADER_SIZE) != 0)
        return error_new("%s: byte 0: this is not the start of a container of version 5", path);
    if (start.slots[MEMBER_COUNT].name)
        return error_new("%s: it has more members than the %d that ctrace knows", path,
                         MEMBER_COUNT);
    for (int member = 0; member < MEMBER_COUNT; member++) {
        const struct directory_slot *slot = start.slots;
        while (slot < start.slots + MEMBER_COUNT && slot->name != member_code(member))
            slot++;
        if (!slot->name)
            return error_new("%s: it lacks %s", path, member_name(member));
        if (!read_member(blocks, *slot, &members[member]))
            return error_new("%s: %s: a block of it is cut off, or its place is damaged", path,
                             member_name(member));
    }
    return NULL;
}

struct error *container_members_read(const char *path, struct buffer *members)
{
    AUTO_CLOSE int fd = -1;
    uint64_t size = 0;
    struct error *error = file_open_regular(path, &fd, &size);
    if (error)
        return error;
    if (!size || size % CONTAINER_BLOCK_SIZE)
        return error_new("%s: byte %" PRIu64 ": it is cut off inside a block", path, size);
    uint64_t count = size / CONTAINER_BLOCK_SIZE;
    AUTO_FREE bool *are_used = alloc_zeroed(count, sizeof(bool));
    return read_directory(&(struct blocks){ fd, count, are_used }, path, members);
}
