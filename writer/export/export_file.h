// Where the text of an export goes. A regular file appears under its name only once it is whole.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

struct export_file {
    struct buffer text; // add to this, and call export_file_pass_on() now and then
    uint64_t passed_on;
    int fd, errnum;
    char *path, *temporary; // the second is NULL for stdout, a pipe or a device
};

// `path` "-" is stdout. After a failure there is nothing to close.
MUST_USE struct error *export_file_open(struct export_file *file, const char *path);

// Writes the text if there is enough of it. Returns false once a write has failed.
bool export_file_pass_on(struct export_file *file);

static inline uint64_t export_file_size(const struct export_file *file)
{
    return file->passed_on + file->text.size;
}

// Each of these closes the file.
MUST_USE struct error *export_file_keep(struct export_file *file);
void export_file_abandon(struct export_file *file);
