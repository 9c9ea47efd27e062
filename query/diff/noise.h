// What differs between any two runs, and so says nothing: addresses, folders, process ids, the C
// library's own structs, and what is left over in memory that the program has not written.
#pragma once
#include "query/diff/request.h"

enum { NOISE_LEFTOVERS = 1 << 16, NOISE_BLOCKS = 1 << 12 };

struct noise {
    const struct diff_input *inputs;     // two
    struct run *run;                     // the first, if that is being read; it knows all blocks
    const char *sources[2];              // the path of each program's first source
    uint64_t leftovers[NOISE_LEFTOVERS]; // hashes of pairs of values
    uint64_t blocks[NOISE_BLOCKS];       // addresses
};

// Returns whether the texts differ by more than addresses and folders, and then where.
bool noise_texts_differ(const struct noise *noise, const struct source_line texts[2], size_t at[2]);
bool noise_is_number(const struct noise *noise, const struct value *a, const struct value *b);
bool noise_is_type(const struct type *type);

// Whether a program might have written the text, rather than found it in memory.
bool noise_is_clean_text(const char *text, size_t size);
bool noise_is_argument(const struct noise *noise, unsigned side, const struct value *text);

// Leftovers get copied along with the structs that they lie in, and are known again by their
// values. `position` stands for the member or element that they are; 0 for a whole variable.
void noise_add_leftover(struct noise *noise, const struct value *a, const struct value *b,
                        uint64_t position);
bool noise_is_leftover(const struct noise *noise, const struct value *a, const struct value *b,
                       uint64_t position);

// Remembers some of the first run's blocks that were seen fresh. The recorder knows those, so it
// never shows what free() leaves in them.
void noise_add_block(struct noise *noise, uint64_t address);
bool noise_has_block(const struct noise *noise, uint64_t address);
