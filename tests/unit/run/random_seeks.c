// Each step of a random run is described three times: from the toy as it runs, by a reader that has
// read up to it, and by one that has sought it.
#include "tests/unit/log/random_run.h"
#include "tests/unit/run/opened.h"

#include <inttypes.h>

enum { STEPS = 1200, DEPTH = 2, PROBES = 4 };

static struct buffer expected[STEPS + 4];

static uint64_t hash_of(const uint8_t *bytes, size_t size)
{
    uint64_t hash = 0;
    for (size_t at = 0; at < size; at += sizeof(hash))
        hash = (hash ^ *(const loose_word *)(bytes + at)) * 0x9e3779b97f4a7c15 + (hash >> 32);
    return hash;
}

static uint64_t probed_address(uint64_t step, uint64_t probe)
{
    uint64_t seed = step * PROBES + probe, number = unit_random(&seed);
    return probe % 2 ? DATA_START + number % DATA_SIZE
                     : FIRST_NODE + number % (NODE_SLOTS * NODE_STRIDE);
}

static void model_node(struct buffer *out, uint64_t address, uint64_t parent, unsigned depth)
{
    const struct toy_region *block = toy_region_at(address);
    if (!address) {
        buffer_add_string(out, "NULL");
    } else if (depth > DEPTH || address == parent) {
        buffer_format(out, "0x%" PRIx64, address);
    } else if (block->region.kind == REGION_FREED) {
        buffer_format(out, "&<freed at toy.c:%u>", block->line);
    } else {
        buffer_format(out, "&{v: %" PRId64 ", next: ", TOY_AT(struct toy_node, address).v);
        model_node(out, TOY_AT(struct toy_node, address).next, address, depth + 1);
        buffer_add_byte(out, '}');
    }
}

static void model_event(struct buffer *out)
{
    const struct toy_frame *frame = toy_top();
    const struct toy_variable *variables = frame->variables;
    bool is_call = frame->stepped_at == frame->called_at;
    uint64_t q = TOY_AT(uint64_t, variables[0].address);
    if (is_call)
        buffer_format(out, "%s(", frame->function);
    else
        buffer_format(out, "%u{", frame->line);
    if (q)
        buffer_format(out, "q=&%d", TOY_AT(int, q));
    else
        buffer_add_string(out, "q=NULL");
    if (is_call) {
        buffer_add_byte(out, ')');
        return;
    }
    buffer_format(out, ", x=%d, p=", TOY_AT(int, variables[1].address));
    model_node(out, TOY_AT(uint64_t, variables[2].address), 0, 1);
    buffer_format(out, ", r=%d}", (int)variables[3].word);
}

#define FRAME_FORMAT " @%u %s:%u %" PRIu64 "-%" PRIu64 " %" PRIx64
#define BLOCK_FORMAT " block %d %" PRIx64 "-%" PRIx64 " since %" PRIu64
#define BYTES_FORMAT " bytes %" PRIx64 " %" PRIx64

static void describe_toy(void)
{
    struct buffer *out = &expected[toy.steps - 1];
    buffer_format(out, "@%u ", toy.thread);
    model_event(out);
    for (uint32_t key = 1; key <= TOY_THREADS; key++)
        for (const struct toy_frame *frame = toy.threads[key].frames;
             frame < toy.threads[key].frames + toy.threads[key].depth; frame++)
            buffer_format(out, FRAME_FORMAT, key, frame->function, frame->line, frame->called_at,
                          frame->stepped_at, frame->address);
    for (uint64_t probe = 0; probe < PROBES; probe++) {
        uint64_t address = probed_address(toy.steps, probe);
        const struct toy_region *block = toy_region_at(address);
        buffer_format(out, " %d", toy.is_seen[address - TOY_HEAP]);
        if (block)
            buffer_format(out, BLOCK_FORMAT, block->region.kind, block->region.start,
                          block->region.end, block->since);
    }
    buffer_format(out, BYTES_FORMAT,
                  hash_of(toy.seen + (FIRST_NODE - TOY_HEAP), NODE_SLOTS * NODE_STRIDE),
                  hash_of(toy.seen + (DATA_START - TOY_HEAP), DATA_SIZE));
}

static void describe_run(struct run *run, struct buffer *out)
{
    const struct replay *state = run_state(run);
    const struct stored_site *const *sites = state->schema->sites.items;
    buffer_format(out, "@%u ", state->event.thread);
    event_text(out, run_event_with_values(run));
    vector_each(thread, &state->stacks.threads)
        vector_each(frame, &(*thread)->frames)
            buffer_format(out, FRAME_FORMAT, (*thread)->number,
                          sites[frame->call_site]->function->name, sites[frame->site]->line,
                          frame->called_at, frame->stepped_at, frame->address);
    for (uint64_t probe = 0; probe < PROBES; probe++) {
        uint64_t address = probed_address(state->steps, probe);
        buffer_format(out, " %d", run_read(run, address, NULL, 1));
        const struct region_fact *block = run_region(run, address);
        if (block)
            buffer_format(out, BLOCK_FORMAT, block->kind, block->start, block->end, block->since);
    }
    uint8_t nodes[NODE_SLOTS * NODE_STRIDE], data[DATA_SIZE];
    run_read(run, FIRST_NODE, nodes, sizeof(nodes));
    run_read(run, DATA_START, data, sizeof(data));
    buffer_format(out, BYTES_FORMAT, hash_of(nodes, sizeof(nodes)), hash_of(data, sizeof(data)));
}

static void assert_as_modelled(struct run *run, uint64_t step)
{
    AUTO_BUFFER struct buffer found = { 0 };
    describe_run(run, &found);
    if (strcmp(buffer_string(&found), buffer_string(&expected[step])) != 0)
        ck_abort_msg("step %" PRIu64 " is\n%s\nand not\n%s", step, found.bytes,
                     expected[step].bytes);
}

static void read_in_order(struct run *run)
{
    const struct event *event;
    struct error *error;
    uint64_t step = 0;
    while (!(error = run_next(run, &event)) && event)
        if (event->kind <= EVENT_CALL)
            assert_as_modelled(run, step++);
    assert_ok(error);
    ck_assert_uint_eq(step, toy.steps);
}

// Short hops keep the memory at hand, and long ones start afresh.
static void seek_at_random(struct opened *opened, uint64_t seed)
{
    struct run *second;
    for (uint64_t round = 0, step = 0; round < STEPS / 3; round++) {
        step = (step + unit_random(&seed) % (round % 3 ? 12 : STEPS)) % toy.steps;
        uint64_t other = unit_random(&seed) % toy.steps;
        opened_go_to(opened, step);
        if (round % 8 == 0) {
            assert_ok(run_recall(opened->run, other, &second));
            assert_as_modelled(second, other);
        }
        assert_as_modelled(opened->run, step);
    }
}

static void check_run(uint64_t seed, uint32_t threads, size_t chunk_size, size_t least_chunks)
{
    toy_begin((struct toy_options){ .log.chunk_size = chunk_size });
    random_run((struct random_options){ seed, STEPS, threads, .after_step = describe_toy });
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_uint_ge(run_file(opened->run)->steps.count, least_chunks);
    ck_assert_uint_eq(run_thread_count(opened->run), threads);
    read_in_order(opened->run);
    seek_at_random(opened, seed);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        buffer_free(&expected[i]);
}

TEST(seeking_and_reading_give_the_model_with_tiny_chunks)
{
    for (uint32_t seed = 1; seed <= 4; seed++)
        check_run(seed, seed, 1, 2 * LONGEST_PAGE_CHAIN);
}

TEST(seeking_and_reading_give_the_model_with_few_chunks)
{
    check_run(5, 3, 2000, 4);
    check_run(6, 2, 0, 1);
}
