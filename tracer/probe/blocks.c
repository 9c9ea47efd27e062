#include "tracer/probe/blocks.h"

#include "tracer/probe/capture_memory.h"

enum { SIZE_BITS = 34, PLACE_BITS = 28, ALIGNMENT_BITS = 4, STATE_SHIFT = SIZE_BITS + PLACE_BITS };
enum { STATE_LIVE = 1, STATE_FREED = 2 };
enum { CHUNK_IS_MAPPED = 2 }; // in the word before a block, if glibc has given it its own mapping
enum { TAG_IS_TYPE = 1, HASHED_AT_ONCE = 64 };

#define LOW_BITS(count) (((uint64_t)1 << (count)) - 1)
#define HEADER(capture, member)                                                                    \
    ((capture)->notes->space.blocks + offsetof(struct blocks_header, member))
#define CELL(cell, member) ((cell) + offsetof(struct block_cell, member))

struct block_search {
    const struct capture *capture;
    uint64_t address;
    bool only_start;
    uint64_t valid_from, stamp;
    struct region *found;
};

// The address of the chunk, or 0; *entry is then where the directory has room for it.
static uint64_t find_chunk(const struct capture *capture, uint64_t key, uint64_t *entry)
{
    uint64_t blocks = capture->notes->space.blocks;
    for (uint64_t slot = (key >> 3) * 9 + chunk_level(key) * 1237ULL;; slot++) {
        *entry = blocks - DIRECTORY_SIZE + (slot & LOW_BITS(DIRECTORY_BITS)) * sizeof(uint64_t);
        uint64_t word = load_word(capture, *entry);
        if (!word)
            return 0;
        if (word >> DIRECTORY_BITS == key)
            return chunk_address(blocks, (word & LOW_BITS(DIRECTORY_BITS)) - 1);
    }
}

static uint64_t cell_in(uint64_t chunk, uint64_t cell)
{
    return chunk + cell % CHUNK_CELLS * sizeof(struct block_cell);
}

static uint64_t start_of(uint64_t shape, unsigned level, uint64_t cell)
{
    return (cell << block_cell_bits(level)) +
           ((shape >> SIZE_BITS & LOW_BITS(PLACE_BITS)) << ALIGNMENT_BITS);
}

// Returns true at a live block, which ends the search.
static bool consider(struct block_search *search, uint64_t at, uint64_t shape, uint64_t start)
{
    const struct capture *capture = search->capture;
    uint64_t size = shape & LOW_BITS(SIZE_BITS), stamp = load_word(capture, CELL(at, stamp));
    bool is_live = shape >> STATE_SHIFT == STATE_LIVE;
    if (stamp < search->valid_from || (!is_live && stamp <= search->stamp))
        return false;
    // Another thread may be freeing the block, so the tag has a bit that says whether it is a type
    // or a site.
    uint32_t tag = (uint32_t)load_word(capture, CELL(at, tag));
    search->stamp = stamp;
    *search->found = (struct region){
        .kind = is_live ? REGION_HEAP : REGION_FREED,
        .start = start,
        .end = start + size,
        .type = is_live && tag & TAG_IS_TYPE ? table_checked(capture, tag - TAG_IS_TYPE) : NULL,
        .site = is_live ? 0 : site_mark(capture, tag),
        .cell = at,
    };
    return is_live;
}

// Looks at the cells from `nearest` to `furthest` before the address's own.
static bool search_level(struct block_search *search, unsigned level, uint64_t nearest,
                         uint64_t furthest)
{
    uint64_t own = search->address >> block_cell_bits(level), chunk = 0, entry;
    for (uint64_t back = nearest; back <= furthest && back <= own; back++) {
        uint64_t cell = own - back;
        if (back == nearest || cell % CHUNK_CELLS == CHUNK_CELLS - 1)
            chunk = find_chunk(search->capture, chunk_key(level, cell), &entry);
        if (!chunk) {
            back += cell % CHUNK_CELLS;
            continue;
        }
        uint64_t shape = load_word(search->capture, cell_in(chunk, cell));
        uint64_t start = start_of(shape, level, cell);
        if (shape &&
            search->address - start <= (search->only_start ? 0 : shape & LOW_BITS(SIZE_BITS)) &&
            consider(search, cell_in(chunk, cell), shape, start))
            return true;
    }
    return false;
}

static bool find(const struct capture *capture, uint64_t address, bool only_start,
                 struct region *region)
{
    if (!capture->notes->space.blocks)
        return false;
    struct block_search search = { capture,    address,
                                   only_start, load_word(capture, HEADER(capture, valid_from)),
                                   0,          region };
    uint64_t levels = load_word(capture, HEADER(capture, levels)) & LOW_BITS(BLOCK_LEVELS);
    // Most pointers lead to the start of a block.
    for (uint64_t left = levels; left; left &= left - 1)
        if (search_level(&search, (unsigned)__builtin_ctzll(left), 0, 0))
            return true;
    for (uint64_t left = levels; left && !only_start; left &= left - 1)
        if (search_level(&search, (unsigned)__builtin_ctzll(left), 1, BLOCK_REACH))
            return true;
    return search.stamp;
}

bool blocks_find(const struct capture *capture, uint64_t address, struct region *region)
{
    return find(capture, address, false, region);
}

bool blocks_find_start(const struct capture *capture, uint64_t address, struct region *region)
{
    return find(capture, address, true, region);
}

// Never 0.
static uint32_t hash_of(const struct capture *capture, uint64_t start, uint64_t size)
{
    uint64_t hash = 0, words[HASHED_AT_ONCE / sizeof(uint64_t)];
    size = smaller(size, FRESH_BYTES);
    for (uint64_t at = 0, part; at < size; at += part) {
        part = smaller(size - at, sizeof(words));
        words[(part - 1) / sizeof(*words)] = 0;
        if (!read_trusted(&capture->walker, start + at, words, part))
            break;
        for (uint64_t i = 0; i * sizeof(*words) < part; i++)
            hash = (hash << 7 | hash >> 57) + words[i] * 0x9e3779b97f4a7c15;
    }
    return (uint32_t)(hash ^ hash >> 32) | 1;
}

static uint64_t tick(const struct capture *capture)
{
    uint64_t clock = HEADER(capture, clock);
    if (is_inside(&capture->walker))
        return __atomic_add_fetch((uint64_t *)clock, 1, __ATOMIC_RELAXED);
    uint64_t now = load_word(capture, clock) + 1;
    store_word(capture, clock, now);
    return now;
}

static unsigned level_for(uint64_t size)
{
    unsigned level = 0;
    while (level < BLOCK_LEVELS && size > (uint64_t)BLOCK_REACH << block_cell_bits(level))
        level++;
    return level;
}

void blocks_add(struct capture *capture, uint64_t start, uint64_t size, bool is_fresh)
{
    unsigned level = level_for(size);
    if (level == BLOCK_LEVELS) {
        // In a new mapping nothing is called freed. In the heap, the block may cover freed ones.
        if (!(load_word(capture, start - sizeof(uint64_t)) & CHUNK_IS_MAPPED))
            blocks_forget_all(capture);
        return;
    }
    uint64_t cell = start >> block_cell_bits(level), key = chunk_key(level, cell), entry;
    uint64_t chunk = find_chunk(capture, key, &entry);
    if (!chunk) {
        ask_tracer(capture, (struct capture_need){ NEED_CHUNK, entry, key });
        return;
    }
    uint64_t at = cell_in(chunk, cell), place = start & LOW_BITS(block_cell_bits(level));
    store_word(capture, at, 0);
    store_word(capture, CELL(at, stamp), load_word(capture, HEADER(capture, clock)));
    store_word(capture, CELL(at, tag),
               is_fresh ? (uint64_t)hash_of(capture, start, size) << 32 : 0);
    store_word(capture, at,
               (uint64_t)STATE_LIVE << STATE_SHIFT | place >> ALIGNMENT_BITS << SIZE_BITS | size);
}

void blocks_widen(struct capture *capture, const struct region *block, uint64_t size)
{
    uint64_t at = block->cell, old_size = block->end - block->start;
    if (size <= old_size)
        return;
    if (level_for(size) == level_for(old_size)) {
        store_word(capture, at, (load_word(capture, at) & ~LOW_BITS(SIZE_BITS)) | size);
        return;
    }
    blocks_add(capture, block->start, size, false);
    if (!capture->walker.overflowed)
        store_word(capture, at, 0);
}

void blocks_mark_freed(const struct capture *capture, const struct region *block, table_ref site)
{
    uint64_t at = block->cell, shape = load_word(capture, at) & LOW_BITS(STATE_SHIFT);
    store_word(capture, CELL(at, stamp), tick(capture));
    store_word(capture, CELL(at, tag), site);
    store_word(capture, at, (uint64_t)STATE_FREED << STATE_SHIFT | shape);
}

void blocks_set_type(const struct capture *capture, const struct region *block, table_ref type)
{
    store_half(capture, CELL(block->cell, tag), type + TAG_IS_TYPE);
}

bool blocks_is_fresh(const struct capture *capture, const struct region *block)
{
    uint32_t hash = (uint32_t)(load_word(capture, CELL(block->cell, tag)) >> 32);
    uint64_t size = smaller(block->end - block->start, FRESH_BYTES);
    if (!hash)
        return false;
    if (extent_at(&capture->walker, block->start) >= size &&
        hash == hash_of(capture, block->start, size))
        return true;
    store_half(capture, CELL(block->cell, hash), 0);
    return false;
}

void blocks_forget_all(const struct capture *capture)
{
    if (capture->notes->space.blocks)
        store_word(capture, HEADER(capture, valid_from), tick(capture));
}

void blocks_forget(const struct capture *capture, uint64_t key, uint64_t start, uint64_t end)
{
    unsigned level = chunk_level(key), bits = block_cell_bits(level);
    uint64_t first = key >> 3 << CHUNK_CELL_BITS, entry;
    uint64_t last = smaller(first + CHUNK_CELLS - 1, (end - 1) >> bits);
    if (start >> bits > first + BLOCK_REACH)
        first = (start >> bits) - BLOCK_REACH;
    uint64_t chunk = first <= last ? find_chunk(capture, key, &entry) : 0;
    for (uint64_t cell = first; chunk && cell <= last; cell++) {
        uint64_t shape = load_word(capture, cell_in(chunk, cell));
        uint64_t block = start_of(shape, level, cell);
        if (shape && block < end && block + (shape & LOW_BITS(SIZE_BITS)) > start)
            store_word(capture, cell_in(chunk, cell), 0);
    }
}
