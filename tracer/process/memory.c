#include "tracer/process/memory.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <errno.h>
#include <fcntl.h>

struct error *memory_open(pid_t tid, struct memory *memory)
{
    AUTO_FREE char *path = alloc_format("/proc/%d/mem", tid);
    *memory = (struct memory){ .fd = open(path, O_RDWR | O_CLOEXEC), .tid = tid };
    return memory->fd < 0 ? error_os(errno, "cannot open the memory of process %d", tid) : NULL;
}

void memory_close(struct memory *memory)
{
    guard_close(&memory->fd);
    memory->fd = -1;
}

static int descriptor_of(const struct memory *memory)
{
    if (memory->fd < 0 && memory->ops)
        memory->ops->reopen(memory->owner);
    return memory->fd;
}

bool memory_is_accessible(const struct memory *memory)
{
    return descriptor_of(memory) >= 0;
}

bool memory_read(const struct memory *memory, uint64_t address, void *out, size_t size)
{
    return pread(descriptor_of(memory), out, size, (off_t)address) == (ssize_t)size;
}

static bool try_write(const struct memory *memory, uint64_t address, const void *bytes, size_t size)
{
    ssize_t done = pwrite(descriptor_of(memory), bytes, size, (off_t)address);
    errno = done < 0 ? errno : EIO;
    return done == (ssize_t)size;
}

// The kernel may let a descriptor write to code only while the thread that it was opened for is
// traced and has this memory.
bool memory_write(const struct memory *memory, uint64_t address, const void *bytes, size_t size)
{
    uint8_t byte;
    for (size_t index = 0; !try_write(memory, address, bytes, size); index++) {
        int errnum = errno;
        if (!memory->ops || !memory_read(memory, address, &byte, 1) ||
            !memory->ops->rebind(memory->owner, index)) {
            errno = errnum;
            return false;
        }
    }
    return true;
}

void memory_store(const struct memory *memory, uint64_t address, const void *bytes, size_t size)
{
    if (memory_write(memory, address, bytes, size))
        return;
    int errnum = errno;
    AUTO_FREE uint8_t *present = alloc_resize(NULL, size);
    if (memory->ops && memory_read(memory, address, present, size) &&
        memcmp(present, bytes, size) != 0)
        memory->ops->refused(memory->owner, address, errnum);
}

void memory_read_string(const struct memory *memory, uint64_t address, size_t limit,
                        struct buffer *out)
{
    char *text = buffer_reserve(out, limit);
    ssize_t got = pread(descriptor_of(memory), text, limit, (off_t)address);
    out->size += got > 0 ? strnlen(text, (size_t)got) : 0;
}

void memory_cache_reset(struct memory_cache *cache, const struct memory *memory)
{
    cache->memory = memory;
    memset(cache->addresses, 0xff, sizeof(cache->addresses));
}

bool memory_cache_read(struct memory_cache *cache, uint64_t address, void *out, size_t size)
{
    if (size > MEMORY_BLOCK_SIZE)
        return memory_read(cache->memory, address, out, size);
    for (size_t done = 0, part; done < size; done += part) {
        uint64_t offset = (address + done) % MEMORY_BLOCK_SIZE, start = address + done - offset;
        size_t index = start / MEMORY_BLOCK_SIZE % MEMORY_CACHE_BLOCKS;
        if (cache->addresses[index] != start) {
            bool found = memory_read(cache->memory, start, cache->blocks[index], MEMORY_BLOCK_SIZE);
            cache->addresses[index] = found ? start : UINT64_MAX;
            if (!found)
                return false;
        }
        part = MIN(size - done, MEMORY_BLOCK_SIZE - offset);
        memcpy((uint8_t *)out + done, cache->blocks[index] + offset, part);
    }
    return true;
}

void memory_cache_write(struct memory_cache *cache, uint64_t address, const void *bytes,
                        size_t size)
{
    uint64_t offset = address % MEMORY_BLOCK_SIZE;
    size_t index = address / MEMORY_BLOCK_SIZE % MEMORY_CACHE_BLOCKS;
    if (memory_write(cache->memory, address, bytes, size) &&
        cache->addresses[index] == address - offset)
        memcpy(cache->blocks[index] + offset, bytes, MIN(size, MEMORY_BLOCK_SIZE - offset));
}
