#include "base/arena.h"

#include "base/alloc.h"

#include <string.h>

enum { SMALLEST_BLOCK = 64, LARGEST_STEP = 256 * 1024 };

struct arena_block {
    struct arena_block *older;
    char bytes[];
};

static void add_block(struct arena *arena, size_t size)
{
    struct arena_block *block = alloc_resize(NULL, sizeof(*block) + size);
    block->older = arena->blocks;
    arena->blocks = block;
    arena->next = block->bytes;
    arena->left = size;
    arena->reserved += size;
}

void arena_grow(struct arena *arena, size_t size)
{
    add_block(arena, size + MIN(arena->reserved / 2 + SMALLEST_BLOCK, LARGEST_STEP));
}

void *arena_zeroed(struct arena *arena, size_t count, size_t size)
{
    return memset(arena_alloc(arena, count * size), 0, count * size);
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_string(struct arena *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text) + 1);
}

void arena_reset(struct arena *arena)
{
    if (!arena->blocks)
        return;
    size_t reserved = arena->reserved;
    if (arena->blocks->older) {
        arena_free(arena);
        add_block(arena, reserved);
    }
    arena->next = arena->blocks->bytes;
    arena->left = reserved;
}

void arena_free(struct arena *arena)
{
    while (arena->blocks) {
        struct arena_block *older = arena->blocks->older;
        free(arena->blocks);
        arena->blocks = older;
    }
    *arena = (struct arena){ 0 };
}
