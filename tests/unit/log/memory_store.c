#include "tests/unit/log/memory_store.h"

#include <errno.h>

static struct error *append(struct chunk_store *self, const void *bytes, size_t size)
{
    struct memory_store *store = (struct memory_store *)self;
    if (store->room && store->bytes.size + size > store->room)
        return error_os(ENOSPC, "cannot write the log");
    buffer_add(&store->bytes, bytes, size);
    return NULL;
}

struct memory_store memory_store_make(size_t room)
{
    return (struct memory_store){ .store.append = append, .room = room };
}
