// A way into a variable, as C spells it: name, a[2], s.field, p->next->v, *p, (*p)[1].
#pragma once
#include "base/error.h"
#include "model/value.h"

enum { PATH_MAX_HOPS = 64 };

struct path_hop {
    enum { HOP_MEMBER, HOP_INDEX, HOP_TARGET } kind;
    const char *member;
    uint64_t index;
};

struct value_path {
    const char *root;
    struct path_hop hops[PATH_MAX_HOPS];
    size_t count;
};

// Adds the text of the path up to, and without, hop `count`. It is safe to print.
struct buffer;
void value_path_text(struct buffer *out, const struct value_path *path, size_t count);

// A value and where it lies.
struct located {
    const struct value *value;
    uint64_t address; // 0 if it is not known
    // Members of a union and bit-fields share addresses; this distinguishes them.
    const struct field *overlay;
};

static inline uint64_t located_address(struct located at)
{
    return at.value->place ? at.value->place : at.address;
}

struct extent_in_memory {
    uint64_t address, size;
};

// Of a string that lies behind a pointer, with its NUL; else zeros.
struct extent_in_memory text_extent(const struct value *value);

// Item `index` of a struct or a sequence, or the target of a reference.
struct located located_item(struct located whole, uint32_t index);

// Ordered by how much each says about a path that never leads to a value.
enum path_outcome {
    PATH_WRONG_KIND, // such as an index into a number
    PATH_NO_MEMBER,
    PATH_MISSING, // optimised out, say
    PATH_UNSET,   // a pointer on the way
    PATH_NULL,
    PATH_UNREADABLE,
    PATH_DANGLING,       // `at` is the error that says why
    PATH_BEHIND_POINTER, // the trace has only one element behind this pointer
    PATH_OUT_OF_RANGE,
    PATH_BEHIND_TEXT, // the trace has a text only up to its NUL
    PATH_CYCLE,
    PATH_UNSEEN, // a reader has asked for more than the steps have seen
    PATH_CUT_TEXT,
    PATH_CUT_ELEMENTS,
    PATH_CUT_DEPTH,
    PATH_FOUND,
};

struct path_walk {
    enum path_outcome outcome;
    size_t hop;        // the one that failed
    struct located at; // what was found, or the value at which the walk stopped
    struct path_pointer {
        struct located at;
        size_t hop;
    } pointers[PATH_MAX_HOPS]; // those met on the way
    size_t pointer_count;
    bool is_unset;          // `at` is then garbage, or the error itself if there is none
    bool is_fresh;          // `at` is as the allocator left it
    struct value character; // `at` may point here
};

// Takes the hops from `first_hop` on.
void value_path_walk(const struct value_path *path, size_t first_hop, struct located start,
                     struct path_walk *walk);
