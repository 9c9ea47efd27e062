// The members of trace.ct, which grow side by side: their blocks, their maps and the directory,
// and the two ways in which they hold records.
#pragma once
#include "base/vector.h"
#include "model/codetracer_files.h"
#include "writer/convert/new_file.h"

#include <stdbool.h>

struct member {
    uint64_t size;
    VECTOR(uint64_t) blocks;
    struct buffer tail;  // what does not fill a block yet
    uint64_t records;    // of a table or a stream
    struct buffer frame; // of a stream: the records that are not packed yet
};

struct members {
    struct new_file file;
    struct member all[MEMBER_COUNT];
    struct buffer packed;
};

// Borrows `folder`.
void members_begin(struct members *members, const char *folder);

void members_add(struct members *members, enum container_member member, const void *bytes,
                 size_t size);

// Adds a record to a table.
void members_add_row(struct members *members, enum container_member table, const void *bytes,
                     size_t size);

// Where the next record of a stream is to be added. Call members_end_record() afterwards.
static inline struct buffer *members_frame(struct members *members, enum container_member stream)
{
    return &members->all[stream].frame;
}

void members_end_record(struct members *members, enum container_member stream);

// Adds a record to a stream, behind its length.
void members_add_record(struct members *members, enum container_member stream,
                        const struct buffer *record);

// As new_file_finish(). Frees the members.
MUST_USE struct error *members_finish(struct members *members, struct error *error);
