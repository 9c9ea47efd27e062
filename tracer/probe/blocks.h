// The table of heap blocks, live and freed. It lies in the program's own memory, so a fork copies
// it along with the heap.
//
// Each level divides the addresses into cells of one width, and takes the blocks that are between
// 1 and 16 cells long, each in the cell where it starts. So any address is looked up in a bounded
// number of reads, and a thread that owns a block also owns its cell: nothing is locked. Cells come
// in chunks, which only the tracer adds.
//
//     [ directory | struct blocks_header, a page | chunks ]
#pragma once
#include "tracer/probe/capture_state.h"
#include "values/walk/region.h"

enum {
    BLOCK_LEVELS = 7,
    BLOCK_CELL_BITS = 5, // glibc starts no two blocks within 32 bytes
    BLOCK_LEVEL_BITS = 4,
    BLOCK_REACH = 1 << BLOCK_LEVEL_BITS,
    CHUNK_CELL_BITS = 12,
    CHUNK_CELLS = 1 << CHUNK_CELL_BITS,
    DIRECTORY_BITS = 16,
    DIRECTORY_SIZE = sizeof(uint64_t) << DIRECTORY_BITS,
    BLOCKS_HEADER_SIZE = 4096,
    MOST_CHUNKS = 3 << (DIRECTORY_BITS - 2),

};

struct blocks_header {
    uint64_t levels;     // a bit for each that has chunks
    uint64_t valid_from; // cells with an older stamp are forgotten
    _Alignas(64) uint64_t clock;
};

struct block_cell {
    uint64_t shape; // state, place in the cell and size, which must be seen together; 0 for none
    uint64_t stamp;
    uint32_t tag;  // what a live block holds, or the site that freed it
    uint32_t hash; // of its first bytes while they are as the allocator left them; else 0
};

enum { CHUNK_SIZE = CHUNK_CELLS * sizeof(struct block_cell) };

static inline unsigned block_cell_bits(unsigned level)
{
    return BLOCK_CELL_BITS + level * BLOCK_LEVEL_BITS;
}

// An entry of the directory is the key of a chunk, above the chunk's index plus one.
static inline uint64_t chunk_key(unsigned level, uint64_t cell)
{
    return (cell >> CHUNK_CELL_BITS) << 3 | level;
}

static inline unsigned chunk_level(uint64_t key)
{
    return key & 7;
}

static inline uint64_t chunk_address(uint64_t blocks, uint64_t index)
{
    return blocks + BLOCKS_HEADER_SIZE + index * CHUNK_SIZE;
}

// The block that holds the address or ends at it: a live one, else the one freed last.
bool blocks_find(const struct capture *capture, uint64_t address, struct region *region);

// Likewise, for a block that starts at the address.
bool blocks_find_start(const struct capture *capture, uint64_t address, struct region *region);

// May need a chunk from the tracer.
void blocks_add(struct capture *capture, uint64_t start, uint64_t size, bool is_fresh);
void blocks_widen(struct capture *capture, const struct region *block, uint64_t size);
void blocks_mark_freed(const struct capture *capture, const struct region *block, table_ref site);
void blocks_set_type(const struct capture *capture, const struct region *block, table_ref type);
bool blocks_is_fresh(const struct capture *capture, const struct region *block);

void blocks_forget_all(const struct capture *capture);

// Forgets those of one chunk that overlap [start, end).
void blocks_forget(const struct capture *capture, uint64_t key, uint64_t start, uint64_t end);
