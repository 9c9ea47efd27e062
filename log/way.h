// How a stretch of a log was recorded, and so what its facts are worth.
#pragma once
#include "log/codec.h"
#include "log/format.h"

struct log_way {
    bool is_whole;    // each byte that the log knows is up to date, unless its range says otherwise
    bool sees_writes; // every write has its fact, but for those of code that is called unseen
    bool is_threaded; // several threads share the memory, with steps or without
};

static inline uint64_t log_way_bits(struct log_way way)
{
    return (way.is_whole ? WAY_IS_WHOLE : 0) | (way.sees_writes ? WAY_SEES_WRITES : 0) |
           (way.is_threaded ? WAY_IS_THREADED : 0);
}

static inline struct log_way log_way_take(struct cursor *cursor)
{
    uint64_t bits = take_up_to(cursor, WAY_IS_WHOLE | WAY_SEES_WRITES | WAY_IS_THREADED);
    return (struct log_way){ bits & WAY_IS_WHOLE, bits & WAY_SEES_WRITES, bits & WAY_IS_THREADED };
}
