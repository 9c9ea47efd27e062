// What the sinks that write other tools' formats share.
#pragma once
#include "model/run_facts.h"
#include "model/sink.h"
#include "writer/export/export_file.h"

// A sink borrows all of this. It leaves the file open, and the file keeps any failure to write.
struct export_context {
    struct export_file *file;
    const struct run_facts *facts;
    // Gets one line for each thing that the export leaves out.
    void (*note)(void *context, const char *message);
    void *note_context;
};

__attribute__((format(printf, 2, 3))) void export_note(const struct export_context *context,
                                                       const char *format, ...);

// Adds the value's display text as a JSON string of at most `most` UTF-16 units, or whole for 0.
// Returns whether it was cut.
bool export_add_value(struct buffer *out, const struct value *value, size_t most);

// The last part of the program's path, or a stand-in.
const char *export_program_name(const struct run_facts *facts);

static inline const char *export_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}
