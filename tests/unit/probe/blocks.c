// The table of blocks against a plain list of the same blocks. The addresses are made up.
#include "tracer/probe/blocks.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"

#include <sys/mman.h>

enum { SLOTS = 40, ROUNDS = 4000, TABLE_CHUNKS = 2048 };

static struct table_header header;
static struct thread_notes notes;
static struct capture capture = { .walker.tables = (const uint8_t *)&header, .notes = &notes };
static uint64_t keys[TABLE_CHUNKS], chunk_count;

static void open_table(void)
{
    void *table = mmap(NULL, chunk_address(DIRECTORY_SIZE, TABLE_CHUNKS), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    ck_assert_ptr_ne(table, MAP_FAILED);
    notes.space.blocks = (uintptr_t)table + DIRECTORY_SIZE;
}

static void add(uint64_t start, uint64_t size)
{
    capture.need.kind = NEED_NOTHING;
    blocks_add(&capture, start, size, false);
    if (!capture.need.kind)
        return;
    ck_assert_uint_lt(chunk_count, TABLE_CHUNKS);
    keys[chunk_count++] = capture.need.detail;
    *(uint64_t *)capture.need.address = capture.need.detail << DIRECTORY_BITS | chunk_count;
    ((struct blocks_header *)notes.space.blocks)->levels |= 1U << chunk_level(capture.need.detail);
    add(start, size);
}

static void release(uint64_t start)
{
    struct region block;
    ck_assert(blocks_find_start(&capture, start, &block));
    ck_assert_int_eq(block.kind, REGION_HEAP);
    blocks_mark_freed(&capture, &block, 0);
}

static struct region find(uint64_t address)
{
    struct region found;
    return blocks_find(&capture, address, &found) ? found : (struct region){ 0 };
}

static bool is_vacant(const struct region *live, uint64_t start, uint64_t end)
{
    for (size_t i = 0; i < SLOTS; i++)
        if (live[i].start && start < live[i].end + 32 && live[i].start < end + 32)
            return false;
    return true;
}

TEST(every_byte_of_a_live_block_finds_it_whatever_was_freed_there)
{
    struct region live[SLOTS] = { 0 };
    uint64_t seed = 5;
    open_table();
    for (int round = 0; round < ROUNDS; round++) {
        struct region *slot = &live[unit_random(&seed) % SLOTS];
        uint64_t start = 0x7000000 + unit_random(&seed) % (1 << (8 + round % 16)) / 16 * 16;
        uint64_t size = unit_random(&seed) % (1 << unit_random(&seed) % 23);
        if (slot->start) {
            release(slot->start);
            ck_assert_int_eq(find(slot->start + (slot->end - slot->start) / 2).kind, REGION_FREED);
            slot->start = 0;
        } else if (is_vacant(live, start, start + size)) {
            add(start, size);
            *slot = (struct region){ REGION_HEAP, start, .end = start + size };
        }
        for (const struct region *block = live; block < live + SLOTS; block++) {
            if (!block->start)
                continue;
            struct region found =
                find(block->start + unit_random(&seed) % (block->end - block->start + 1));
            if (found.kind != REGION_HEAP || found.start != block->start || found.end != block->end)
                ck_abort_msg("round %d: the block at %#lx is not found", round, block->start);
        }
    }
}

TEST(a_new_mapping_forgets_only_the_blocks_under_it)
{
    open_table();
    add(0x10000, 0x3000);
    add(0x20010, 16);
    add(0x21010, 16);
    release(0x10000);
    release(0x20010);
    for (size_t i = 0; i < chunk_count; i++)
        blocks_forget(&capture, keys[i], 0x12000, 0x21000);
    ck_assert_int_eq(find(0x12345).kind, REGION_UNKNOWN);
    ck_assert_int_eq(find(0x20010).kind, REGION_UNKNOWN);
    ck_assert_int_eq(find(0x21010).kind, REGION_HEAP);
}

TEST(forgetting_all_leaves_room_for_new_blocks)
{
    open_table();
    add(0x10000, 64);
    add(0x20000, 64);
    release(0x20000);
    blocks_forget_all(&capture);
    add(0x30000, 64);
    ck_assert_int_eq(find(0x10000).kind, REGION_UNKNOWN);
    ck_assert_int_eq(find(0x20000).kind, REGION_UNKNOWN);
    ck_assert_int_eq(find(0x30000).kind, REGION_HEAP);
}
