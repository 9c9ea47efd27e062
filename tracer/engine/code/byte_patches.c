#include "tracer/engine/code/byte_patches.h"

#include "base/alloc.h"

void byte_patches_put(struct byte_patches *patches, uint64_t address, uint8_t byte)
{
    size_t offset = address % PAGE_BYTES;
    if (!patches->end || address - offset != patches->page) {
        byte_patches_flush(patches);
        patches->page = address - offset;
        // From the process, as the bytes in between need not be those of the file.
        if (!memory_read(patches->memory, patches->page, patches->bytes, PAGE_BYTES)) {
            memory_store(patches->memory, address, &byte, 1);
            return;
        }
        patches->first = offset;
    }
    patches->bytes[offset] = byte;
    patches->first = MIN(patches->first, offset);
    patches->end = MAX(patches->end, offset + 1);
}

void byte_patches_flush(struct byte_patches *patches)
{
    if (patches->end)
        memory_store(patches->memory, patches->page + patches->first,
                     patches->bytes + patches->first, patches->end - patches->first);
    patches->end = 0;
}
