#include "tests/unit/run/last_steps.h"

#include "log/tail.h"
#include "run/excerpt.h"
#include "tests/unit/log/memory_store.h"
#include "tests/unit/run/opened.h"

static struct chunk_store *tail;
static uint64_t wanted;

void last_steps_begin(uint64_t count, size_t chunk_size)
{
    tail = tail_create(wanted = count);
    toy_begin((struct toy_options){
        .log = { .head.forgets = true, .store = tail, .chunk_size = chunk_size } });
}

struct buffer last_steps_end(void)
{
    struct buffer kept = toy_end();
    uint64_t first = toy.steps - MIN(toy.steps, wanted);
    ck_assert_uint_le(tail_gather(tail, &kept), first);
    tail_destroy(tail);
    struct error *error;
    AUTO_OPENED struct opened *opened =
        opened_try(kept, (struct log_input){ .may_have_gaps = true }, &error);
    assert_ok(error);

    struct memory_store store = memory_store_make(0);
    struct log_options options = { .store = &store.store };
    assert_ok(excerpt_head(opened->run, first, &options.head));
    struct excerpt *excerpt = excerpt_create(opened->run);
    options.source = excerpt_source(excerpt);
    struct log_writer *writer = log_writer_create(&options);
    assert_ok(excerpt_write(excerpt, first, writer));
    assert_ok(log_finish(writer));
    log_writer_destroy(writer);
    excerpt_destroy(excerpt);
    return store.bytes;
}
