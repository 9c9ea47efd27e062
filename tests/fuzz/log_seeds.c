// Writes seeds for log_reader.c into a folder. The sample's logs have real types, and the toy's
// have threads, blocks and many chunks.
#include "base/alloc.h"
#include "base/guard.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/plain_log.h"
#include "tests/fuzz/sample_run.h"
#include "tests/unit/log/memory_store.h"
#include "tests/unit/log/random_run.h"

enum { RECORDS_PER_SEED = 3, TOY_SEEDS = 8 };

static const char *folder;

// Frees the log.
static void write_seed(struct buffer log)
{
    static const uint8_t choices[] = { HAS_INDEX,
                                       SHOWS_MORE,
                                       HAS_INDEX | ASKS_HISTORY,
                                       WRITES_JSON,
                                       SKIPS_MEMORY,
                                       SHOWS_MORE | WRITES_JSON,
                                       SHOWS_MORE | ASKS_HISTORY };
    static size_t count;
    AUTO_CHUNKS open_chunks chunks = open_chunks_of(&log);
    AUTO_BUFFER struct buffer seed = plain_log_of(choices[count % COUNT_OF(choices)], &chunks);
    buffer_free(&log);
    AUTO_FREE char *path = alloc_format("%s/log-%zu", folder, count++);
    fuzz_write_seed(path, seed.bytes, seed.size);
}

static bool ignore(struct sink *self, const struct event *event)
{
    (void)self, (void)event;
    return true;
}

static void write_sample_seeds(void)
{
    static const struct sink_ops ops = { .emit = ignore };
    const struct buffer *records = &sample_run()->records;
    for (size_t start = 0, end; start < records->size; start = end) {
        struct memory_store store = memory_store_make(0);
        struct catalog catalog = { 0 };
        end = sample_records_end(start, RECORDS_PER_SEED);
        sample_replay((const uint8_t *)records->bytes + start, end - start,
                      &(struct sample_options){ .store = &store.store }, &catalog,
                      &(struct sink){ &ops });
        catalog_free(&catalog);
        write_seed(store.bytes);
    }
}

// The sample has no Rust, and no pointer to a function that has a name.
static void write_rare_types(void)
{
    static const struct debug_member tag = { "tag", .type = &toy_int };
    static const struct debug_member variants[] = { { "Small", &toy_int, 4, .has_tag = true,
                                                      .tag = 1 },
                                                    { "Far", &toy_node_pointer, .offset = 8 } };
    static struct debug_type either = { DEBUG_VARIANT,     "Either",
                                        &either,           16,
                                        .is_rust = true,   .members = variants,
                                        .member_count = 2, .tag = &tag };
    toy_begin((struct toy_options){ .log.head.is_near = true });
    toy.function_name = "main";
    toy_call("main", 1, (struct toy_argument){ "call", &toy_callback, 0x4000 });
    uint64_t address = toy_local("either", &either, 1)->address;
    toy_step(2);
    toy_malloc(TOY_HEAP, sizeof(struct toy_node));
    TOY_AT(struct toy_node, address) = (struct toy_node){ 2, TOY_HEAP };
    log_note_code_change(toy.writer, false);
    toy_step(3);
    write_seed(toy_end());
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    folder = argv[1];
    write_sample_seeds();
    write_rare_types();
    for (uint32_t i = 0; i < TOY_SEEDS; i++) {
        toy_begin((struct toy_options){ .log = { .head.forgets = i % 4 == 3, .chunk_size = 150 } });
        random_run((struct random_options){ i, 24, .threads = 1 + i % 2 });
        write_seed(toy_end());
    }
    return 0;
}
