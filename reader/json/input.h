// A window that slides over the text of trace.json, or of trace.json.zst or trace.bin once that is
// unpacked.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

// So many zeros follow the window, which lets a pattern be compared without a look at the size.
enum { INPUT_PADDING = 64 };

struct input {
    const char *path;
    int fd;
    struct buffer window;
    size_t position;              // in the window; what lies before it is no longer needed
    uint64_t window_start;        // its offset in the text
    bool has_ended;               // nothing follows the window
    bool frame_is_open;           // at the end, this means that a compressed file is cut off
    struct ZSTD_DCtx_s *unpacker; // NULL for plain text
    struct buffer packed;
    size_t packed_position;
    struct binary_events *binary; // NULL unless it is trace.bin
};

// Borrows `path`. Close the input even if this fails.
MUST_USE struct error *input_open(struct input *input, const char *path);
void input_close(struct input *input);

// Reads until `wanted` bytes lie ahead, or the text ends. Moves the window's bytes.
MUST_USE struct error *input_fill(struct input *input, size_t wanted);

static inline const char *input_ahead(const struct input *input)
{
    return input->window.bytes + input->position;
}

static inline size_t input_left(const struct input *input)
{
    return input->window.size - input->position;
}

static inline uint64_t input_offset(const struct input *input)
{
    return input->window_start + input->position;
}

// A failure that names the file and the offset.
MUST_USE __attribute__((returns_nonnull, format(printf, 3, 4))) struct error *
input_error(const struct input *input, uint64_t offset, const char *format, ...);
