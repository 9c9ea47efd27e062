// A store that keeps a log in a buffer.
#pragma once
#include "log/chunk_store.h"

struct memory_store {
    struct chunk_store store;
    struct buffer bytes; // the caller frees them
    size_t room;         // past this it fails like a full disk; 0 for no limit
};

struct memory_store memory_store_make(size_t room);
