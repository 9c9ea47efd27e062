// The arguments and the result of a call that has just returned.
#pragma once
#include "tracer/probe/capture_memory.h"
#include "tracer/probe/hook_tables.h"

static inline uint64_t checked_word(const struct capture *capture, uint64_t address)
{
    uint64_t word;
    return read_checked(&capture->walker, address, &word, sizeof(word)) ? word : 0;
}

// The integer or pointer with this number, from 1, if no other sort is on the stack before it.
static inline uint64_t call_argument(const struct capture *capture, unsigned number)
{
    if (number <= NOTED_ARGUMENTS)
        return capture->notes->arguments[number - 1];
    return checked_word(capture, capture->registers[STACK_POINTER] +
                                     (number - NOTED_ARGUMENTS - 1) * sizeof(uint64_t));
}

static inline uint64_t call_result(const struct capture *capture)
{
    return capture->registers[RESULT_REGISTER];
}

// `which` is as in hook_tables.h.
static inline uint64_t call_value(const struct capture *capture, unsigned which)
{
    if (which >= KNOWN_STDIN)
        return checked_word(capture, capture->notes->space.streams[which - KNOWN_STDIN]);
    return which == KNOWN_RESULT ? call_result(capture) : call_argument(capture, which);
}

// Reads a text byte by byte. Where the memory ends, so does the text.
struct text_cursor {
    const struct capture *capture;
    uint64_t at, end;
};

static inline struct text_cursor text_at(const struct capture *capture, uint64_t address)
{
    return (struct text_cursor){ capture, address, address + extent_at(&capture->walker, address) };
}

static inline uint8_t text_next(struct text_cursor *text)
{
    uint8_t byte;
    return text->at < text->end && read_trusted(&text->capture->walker, text->at++, &byte, 1) ? byte
                                                                                              : 0;
}
