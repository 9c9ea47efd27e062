#include "reader/json/input.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/path.h"
#include "model/codetracer_files.h"
#include "reader/json/binary_events.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

enum { READ_SIZE = 128 * 1024 };

struct error *input_error(const struct input *input, uint64_t offset, const char *format, ...)
{
    AUTO_BUFFER struct buffer cause = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&cause, format, arguments);
    va_end(arguments);
    return error_new("%s: byte %" PRIu64 "%s: %s", input->path, offset,
                     input->unpacker || input->binary ? " of the unpacked text" : "",
                     buffer_string(&cause));
}

static bool is_binary(const struct input *input)
{
    char start[sizeof(CODETRACER_SIGNATURE) - 1];
    return strcmp(path_file_name(input->path), BINARY_EVENTS_FILE) == 0 ||
           (file_read_at(input->fd, start, sizeof(start), 0) &&
            memcmp(start, CODETRACER_SIGNATURE, sizeof(start)) == 0);
}

static bool is_packed(const struct input *input)
{
    uint32_t magic = 0;
    if (pread(input->fd, &magic, sizeof(magic), 0) == sizeof(magic) && magic)
        return magic == ZSTD_MAGICNUMBER ||
               (magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START;
    const char *extension = strrchr(input->path, '.');
    return extension && strcmp(extension, ".zst") == 0;
}

struct error *input_open(struct input *input, const char *path)
{
    // Without O_NONBLOCK, opening a FIFO would wait for a writer.
    *input = (struct input){ path, open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY),
                             .position = 0 };
    struct stat status;
    if (input->fd < 0 || fstat(input->fd, &status) < 0)
        return error_os(errno, "cannot read %s", path);
    if (!S_ISREG(status.st_mode))
        return error_new("cannot read %s: it is not a regular file", path);
    if (is_binary(input))
        input->binary = binary_events_create(input->fd, path);
    else if (is_packed(input) && !(input->unpacker = ZSTD_createDCtx()))
        return error_os(ENOMEM, "cannot unpack %s", path);
    memset(buffer_reserve(&input->window, INPUT_PADDING), 0, INPUT_PADDING);
    return NULL;
}

void input_close(struct input *input)
{
    if (input->path && input->fd >= 0)
        close(input->fd);
    ZSTD_freeDCtx(input->unpacker);
    binary_events_destroy(input->binary);
    buffer_free(&input->window);
    buffer_free(&input->packed);
    *input = (struct input){ 0 };
}

static struct error *read_more(struct input *input, struct buffer *out)
{
    ssize_t got = TEMP_FAILURE_RETRY(read(input->fd, buffer_reserve(out, READ_SIZE), READ_SIZE));
    if (got < 0)
        return error_os(errno, "cannot read %s", input->path);
    out->size += (size_t)got;
    input->has_ended = got == 0;
    return NULL;
}

// After a power cut, the blocks that were never written read as zeros.
static bool ends_in_zeros(const struct input *input)
{
    uint32_t last = 1;
    off_t offset = lseek(input->fd, -(off_t)sizeof(last), SEEK_END);
    return offset >= 0 && pread(input->fd, &last, sizeof(last), offset) == sizeof(last) && !last;
}

// Offers the unpacker little at a time, since a failure loses all the output of that call.
static struct error *unpack_more(struct input *input)
{
    enum { OFFER = 512 };
    ZSTD_inBuffer in = { input->packed.bytes,
                         MIN(input->packed.size, input->packed_position + OFFER),
                         input->packed_position };
    ZSTD_outBuffer out = { buffer_reserve(&input->window, READ_SIZE), READ_SIZE, 0 };
    size_t result = ZSTD_decompressStream(input->unpacker, &out, &in);
    input->window.size += out.pos;
    if (ZSTD_isError(result)) {
        input->has_ended = input->frame_is_open = true;
        return ends_in_zeros(input)
                   ? NULL
                   : input_error(input, input->window_start + input->window.size,
                                 "the compressed data is damaged (%s)", ZSTD_getErrorName(result));
    }
    if (out.pos || in.pos > input->packed_position) {
        input->frame_is_open = result != 0;
        input->packed_position = in.pos;
        return NULL;
    }
    input->packed.size = input->packed_position = 0;
    return read_more(input, &input->packed);
}

struct error *input_fill(struct input *input, size_t wanted)
{
    if (input_left(input) >= wanted || input->has_ended)
        return NULL;
    memmove(input->window.bytes, input_ahead(input), input_left(input));
    input->window.size -= input->position;
    input->window_start += input->position;
    input->position = 0;
    struct error *error = NULL;
    while (!error && input->window.size < wanted && !input->has_ended)
        error = input->binary ? binary_events_read(input->binary, &input->window, &input->has_ended)
                : input->unpacker ? unpack_more(input)
                                  : read_more(input, &input->window);
    memset(buffer_reserve(&input->window, INPUT_PADDING), 0, INPUT_PADDING);
    return error;
}
