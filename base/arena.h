// Memory for many small things that die together. All zeros is an empty arena.
#pragma once
#include <stddef.h>

struct arena {
    struct arena_block *blocks; // the newest first
    char *next;
    size_t left;
    size_t reserved; // bytes in all blocks
};

#define ARENA_NEW(arena, type) ((type *)arena_zeroed(arena, 1, sizeof(type)))

void arena_grow(struct arena *arena, size_t size);

// Aligned to 8 bytes, and not initialised.
__attribute__((returns_nonnull)) static inline void *arena_alloc(struct arena *arena, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (size >= arena->left)
        arena_grow(arena, size);
    void *memory = arena->next;
    arena->next += size;
    arena->left -= size;
    return memory;
}

void *arena_zeroed(struct arena *arena, size_t count, size_t size);
void *arena_copy(struct arena *arena, const void *bytes, size_t size);
char *arena_string(struct arena *arena, const char *text);

// Forgets the contents, and keeps enough memory to hold as much again.
void arena_reset(struct arena *arena);
void arena_free(struct arena *arena);
