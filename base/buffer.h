// A growing run of bytes. All zeros is an empty buffer.
#pragma once
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

struct buffer {
    char *bytes;
    size_t size, capacity;
};

#define AUTO_BUFFER __attribute__((cleanup(buffer_free)))

void buffer_grow(struct buffer *buffer, size_t room);

// Makes room for `room` more bytes and returns where they go. The caller advances `size`.
static inline char *buffer_reserve(struct buffer *buffer, size_t room)
{
    if (buffer->capacity - buffer->size <= room)
        buffer_grow(buffer, room);
    return buffer->bytes + buffer->size;
}

static inline void buffer_add(struct buffer *buffer, const void *bytes, size_t size)
{
    if (size)
        memcpy(buffer_reserve(buffer, size), bytes, size);
    buffer->size += size;
}

static inline void buffer_add_string(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

static inline void buffer_add_byte(struct buffer *buffer, char byte)
{
    buffer_add(buffer, &byte, 1);
}

__attribute__((format(printf, 2, 3))) void buffer_format(struct buffer *buffer, const char *format,
                                                         ...);
void buffer_vformat(struct buffer *buffer, const char *format, va_list arguments);

// The contents with a NUL behind them, valid until the buffer next changes.
char *buffer_string(struct buffer *buffer);

// Leaves an empty buffer.
void buffer_free(struct buffer *buffer);
