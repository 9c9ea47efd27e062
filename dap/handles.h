// The numbers by which the editor refers to frames and values. Each is void after a move, and is
// never given out again.
#pragma once
#include "query/expression/evaluate.h"

struct reference {
    enum { REFERS_TO_FRAME, REFERS_TO_LOCALS, REFERS_TO_STATICS, REFERS_TO_OBJECT } kind;
    uint32_t thread;
    size_t caller;
    struct run_object object; // the one whose members or elements are the children
    uint64_t length;          // if it has elements
    const char *name;         // an expression for that, or NULL
};

// All zeros has given out none.
struct handles {
    VECTOR(struct reference) list;
    uint64_t earlier; // how many are void
    struct arena arena;
};

// It copies what the reference points to.
uint64_t handles_add(struct handles *self, struct reference reference);
MUST_USE struct error *handles_find(const struct handles *references, int64_t number,
                                    struct reference *ret);
void handles_void(struct handles *self);
void handles_free(struct handles *self);
