// A trace has the text behind a `char *` but not its address, so a function that writes through
// one cannot be followed by address. It is recognised afterwards by what it wrote.
#pragma once
#include "query/history/watches.h"

enum { TEXT_WRITES = 16 };

struct text_writes {
    VECTOR(struct known_text {
        const struct name *name;
        struct kept_value *text;
        uint64_t time;
    }) known; // by the index of the variable's name
    struct text_write {
        struct kept_value *text;
        uint64_t time;
        struct blame blame;
    } latest[TEXT_WRITES]; // a ring
    size_t count;
};

void text_writes_note(struct text_writes *writes, const struct timeline *timeline,
                      const struct variable *variables, size_t count, bool is_call);

// For a return. No step shows what a function's last line wrote, but if that is a strcpy() or the
// like, it can only be one of the texts that it names.
void text_writes_note_return(struct text_writes *writes, const struct timeline *timeline);

// Improves the blame for a change of `watch` if a callee wrote a text that accounts for all of it.
// `around` is a variable in which to look for the array that the text went to.
void text_writes_explain(const struct text_writes *writes, const struct watch *watch,
                         struct located around, struct blame *blame);
void text_writes_free(struct text_writes *writes);
