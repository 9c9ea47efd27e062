// What can be guessed about a program from the text of a line or from an address, where the trace
// itself does not tell. Comments and literals in a line do not count.
#pragma once
#include "model/source_text.h"

// One execution of a line.
struct step_place {
    uint64_t step;
    const struct function *function;
    const struct source_file *file; // NULL: nowhere
    uint32_t line;
};

static inline struct source_line place_text(const struct source_text *sources,
                                            const struct step_place *place)
{
    return place->file ? source_line(sources, place->file, place->line) : (struct source_line){ 0 };
}

// On x86-64 Linux a program's own data lies below its libraries and all stacks.
static inline bool address_is_static(uint64_t address)
{
    return address && address < 0x680000000000;
}

struct line_clues {
    unsigned mentions;   // of the name
    unsigned calls;      // of any function
    bool assigns;        // to anything, ++ and -- included
    bool assigns_name;   // to the name or a part of it
    bool assigns_afar;   // through a pointer or an index
    bool frees;          // it calls free() or realloc()
    bool returns;        // it has a return statement
    bool ends_statement; // it has a semicolon
    bool is_brace;       // and nothing else
};

// `name` may be empty.
struct line_clues line_clues(struct source_line line, const char *name);

struct code_token {
    const char *text;
    size_t size;
};

// Takes a word, a literal or one other character off the front of `rest`; size 0 at its end.
// *in_comment carries a block comment over to the next line.
struct code_token code_token_next(struct source_line *rest, bool *in_comment);
