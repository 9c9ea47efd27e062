#include "tests/unit/log/random_run.h"

#include "base/alloc.h"
#include "tests/unit/random.h"

enum variable_index { Q, X, P, R };
enum action {
    SET_X,
    SET_THROUGH_Q,
    SET_R,
    SET_V,
    LINK,
    MOVE_P,
    MALLOC,
    FREE,
    CALL,
    RETURN,
    PRINT,
    SCRIBBLE,
    ACTIONS
};
enum { DEEPEST = 5, LINES_PER_FUNCTION = 20 };

static struct random_options options;
static uint64_t writes;
static uint32_t started; // threads

static uint64_t below(uint64_t limit)
{
    return unit_random(&options.seed) % limit;
}

static int new_number(void)
{
    return (int)below(1000) + (++writes == options.flaw ? 1000 : 0);
}

static void note_step(void)
{
    if (options.after_step)
        options.after_step();
}

static void call(uint64_t q, uint64_t p)
{
    static const char *const names[] = { "main", "f", "g", "h" };
    uint32_t index = toy.threads[toy.thread].depth ? 1 + below(COUNT_OF(names) - 1) : 0;
    toy_call(names[index], 1 + index * LINES_PER_FUNCTION,
             (struct toy_argument){ "q", &toy_int_pointer, q });
    note_step();
    toy_local("x", &toy_int, below(1000));
    toy_local("p", &toy_node_pointer, p);
    toy_register("r", &toy_int, below(1000));
}

static bool is_live(uint64_t address, uint64_t start)
{
    const struct toy_region *found = toy_region_at(address);
    return found && found->region.kind == REGION_HEAP && found->region.start == start;
}

static uint64_t any_slot(void)
{
    return FIRST_NODE + below(NODE_SLOTS) * NODE_STRIDE;
}

static uint64_t live_node_or_null(void)
{
    uint64_t slot = any_slot();
    return is_live(slot, slot) ? slot : 0;
}

static void allocate(uint64_t *p)
{
    uint64_t slot = any_slot();
    if (is_live(slot, slot))
        return;
    if (is_live(TOY_HEAP, TOY_HEAP))
        toy_free(TOY_HEAP);
    toy_malloc(slot, sizeof(struct toy_node));
    TOY_AT(struct toy_node, slot) = (struct toy_node){ new_number(), *p };
    *p = slot;
}

static void release(uint64_t node)
{
    if (node)
        toy_free(node);
    if (below(8) || is_live(TOY_HEAP, TOY_HEAP))
        return;
    for (uint64_t slot = FIRST_NODE; slot < FIRST_NODE + NODE_SLOTS * NODE_STRIDE;
         slot += NODE_STRIDE)
        if (is_live(slot, slot))
            toy_free(slot);
    toy_malloc(TOY_HEAP, LARGE_BLOCK_SIZE);
}

// Most changes are small against their page, so that its records form long chains.
static void scribble(void)
{
    uint64_t size = below(16) ? 1 + below(20) : DATA_SIZE / 2;
    uint64_t address = DATA_START + below(DATA_SIZE - size);
    TOY_AT(uint8_t, address + below(size)) = (uint8_t)below(256);
    toy_glimpse(address, size);
}

static void write_memory(enum action action, struct toy_variable *variables)
{
    uint64_t q = TOY_AT(uint64_t, variables[Q].address), *p = toy_memory(variables[P].address);
    struct toy_node *node = is_live(*p, *p) ? toy_memory(*p) : NULL;
    if (action == SET_X)
        TOY_AT(int, variables[X].address) = new_number();
    else if (action == SET_THROUGH_Q && q)
        TOY_AT(int, q) = new_number();
    else if (action == SET_R)
        variables[R].word = (uint64_t)new_number();
    else if (action == SET_V && node)
        node->v = new_number();
    else if (action == LINK && node)
        node->next = live_node_or_null();
    else if (action == MOVE_P)
        *p = live_node_or_null();
    else if (action == MALLOC)
        allocate(p);
    else if (action == FREE && !options.never_frees)
        release(live_node_or_null());
    else if (action == SCRIBBLE)
        scribble();
}

// Each action has a line of its own. A function returns at a line that writes nothing.
static void run_line(void)
{
    size_t depth = toy.threads[toy.thread].depth;
    struct toy_variable *variables = toy_top()->variables;
    enum action action = below(ACTIONS);
    toy_step((toy_top()->line - 1) / LINES_PER_FUNCTION * LINES_PER_FUNCTION + 2 + action);
    note_step();
    if (action == CALL && depth < DEEPEST)
        call(variables[X].address, TOY_AT(uint64_t, variables[P].address));
    else if (action == RETURN && depth > 1)
        toy_return();
    else if (action == RETURN && toy.thread > 1 && !below(8))
        toy_end_thread();
    else if (action == PRINT)
        toy_print("out");
    else
        write_memory(action, variables);
}

// Threads start in the order of their keys, so these are their numbers in the log too.
static void switch_thread(void)
{
    uint32_t next = 1 + below(options.threads);
    if (next == started + 1 && !below(8)) {
        toy.thread = ++started;
        call(0, live_node_or_null());
    } else if (toy.threads[next].depth) {
        toy.thread = next;
    }
}

void random_run(struct random_options wanted)
{
    options = wanted;
    writes = 0;
    started = 1;
    call(0, 0);
    while (toy.steps < options.steps) {
        if (!toy.threads[toy.thread].depth)
            toy.thread = 1;
        if (!below(4))
            switch_thread();
        run_line();
    }
}
