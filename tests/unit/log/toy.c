#include "tests/unit/log/toy.h"

#include "base/alloc.h"
#include "log/memory_facts.h"
#include "tests/unit/log/memory_store.h"
#include "tests/unit/log/toy_sites.h"
#include "values/shape/layout.h"
#include "values/shape/memory_types.h"
#include "values/walk/walk.h"

enum { SLOT_SIZE = 32, FRAME_SIZE = SLOT_SIZE * (TOY_VARIABLES + 2), STACK_SIZE = 16 << 10 };
enum { RECORD_SIZE = 32 << 10, QUEUE_SIZE = 256 };

struct toy toy;

static struct process {
    struct memory_store store;
    struct toy_sites sites;
    struct observation observation;
    uint64_t stack_shift;
    bool is_finished;
    VECTOR(struct toy_region) regions;
    read_list glimpses;
    _Alignas(8) uint8_t heap[TOY_AREA_SIZE], stacks[TOY_AREA_SIZE], record[RECORD_SIZE];
} process;

static struct readable_range mapped[] = { { TOY_HEAP, TOY_HEAP + TOY_AREA_SIZE },
                                          { TOY_STACKS, TOY_STACKS + TOY_AREA_SIZE } };
static const range_list mappings = { mapped, .count = COUNT_OF(mapped) };

void *toy_memory(uint64_t address)
{
    if (!ranges_extent(&mappings, address))
        abort();
    return address < TOY_STACKS ? &process.heap[address - TOY_HEAP]
                                : &process.stacks[address - TOY_STACKS];
}

static const struct log_site *ending_site(void *context, uint32_t number)
{
    return ((struct toy_sites *)context)->sites.items[number];
}

static const char *function_name(void *context, uint64_t address)
{
    (void)context, (void)address;
    return toy.function_name;
}

void toy_begin(struct toy_options options)
{
    struct log_options *log = &options.log;
    memset(&toy, 0, sizeof(toy));
    memset(&process, 0, sizeof(process));
    if (!log->head.limits.elements)
        log->head.limits = (struct value_limits){ 2, 100, 200 };
    process.store = memory_store_make(0);
    process.stack_shift = options.stack_shift;
    toy_sites_init(&process.sites, log->head.limits);
    process.observation =
        (struct observation){ &process.sites.shapes, .is_near = log->head.is_near };
    log->source = (struct log_source){ &process.sites.shapes, ending_site, function_name,
                                       &process.sites, NULL };
    log->store = log->store ? log->store : &process.store.store;
    toy.writer = log_writer_create(log);
    toy.thread = 1;
    log_note_mappings(toy.writer, &mappings);
}

struct error *toy_finish(void)
{
    process.is_finished = true;
    return log_finish(toy.writer);
}

struct buffer toy_end(void)
{
    if (!process.is_finished && toy_finish())
        abort();
    log_writer_destroy(toy.writer);
    toy_sites_free(&process.sites);
    observation_free(&process.observation);
    vector_free(&process.regions);
    vector_free(&process.glimpses);
    struct buffer log = process.store.bytes;
    process.store.bytes = (struct buffer){ 0 };
    return log;
}

const struct toy_region *toy_region_at(uint64_t address)
{
    for (size_t i = process.regions.count; i--;) {
        const struct region *region = &process.regions.items[i].region;
        // The address behind a block counts as its own.
        if (address >= region->start && address < region->end + !region_is_on_stack(region->kind))
            return &process.regions.items[i];
    }
    return NULL;
}

static void add_region(struct region region)
{
    const struct toy_frame *frame = toy_top();
    if (region_is_gone(region.kind))
        region.site = toy_site(&process.sites, VISIT_NONE, frame)->index + 1;
    vector_push(&process.regions,
                (struct toy_region){ region, frame->stepped_at + 1, frame->line });
}

static bool read_memory(void *context, uint64_t address, void *out, size_t size)
{
    (void)context;
    memcpy(out, toy_memory(address), size);
    return true;
}

static uint64_t find_extent(void *context, uint64_t address)
{
    (void)context;
    return ranges_extent(&mappings, address);
}

static void find_region(struct walker *walker, uint64_t address, struct region *region)
{
    (void)walker;
    const struct toy_region *found = toy_region_at(address);
    *region = found ? found->region : (struct region){ .kind = REGION_UNKNOWN };
}

static void observe(struct walker *walker, const struct toy_variable *variable)
{
    struct shapes *shapes = &process.sites.shapes;
    const struct layout *layout = shape_layout(shapes, variable->spec->shape, shapes->limits.depth);
    struct walk_root root = { table_at(walker, layout->ref),
                              variable_budget(shapes, variable->spec), variable->address,
                              .assembled =
                                  variable->address ? NULL : (const uint8_t *)&variable->word };
    struct record_variable *header = claim(walker, sizeof(*header));
    if (!header || !walk_variable(walker, &root) || walker->overflowed)
        abort();
    *header = (struct record_variable){ variable->address,
                                        (uint32_t)(walker->next - (uint8_t *)(header + 1)),
                                        RECORD_WALKED };
    observation_add(&process.observation, variable->spec, variable->state, (uint8_t *)header,
                    walker->next);
}

static void note_seen(const struct memory_read *read)
{
    if (read->address >= TOY_STACKS)
        return;
    memcpy(toy.seen + (read->address - TOY_HEAP), read->bytes, read->size);
    memset(toy.is_seen + (read->address - TOY_HEAP), true, read->size);
}

static void visit(enum visit_kind kind)
{
    const struct toy_frame *frame = toy_top();
    const struct log_site *site = toy_site(&process.sites, kind, frame);
    struct observation *seen = &process.observation;
    struct walk_object queue[QUEUE_SIZE];
    struct walker walker = { .tables = process.sites.tables.bytes,
                             .read = read_memory,
                             .find_region = find_region,
                             .extent = find_extent,
                             .queue = queue,
                             .queue_capacity = QUEUE_SIZE,
                             .next = process.record,
                             .end = process.record + RECORD_SIZE };
    observation_begin(seen, site->variable_count);
    for (uint32_t i = 0; i < site->variable_count; i++)
        observe(&walker, &frame->variables[i]);
    vector_each(glimpse, &process.glimpses)
        vector_push(&seen->reads, *glimpse);
    process.glimpses.count = 0;
    vector_each(read, &seen->reads)
        note_seen(read);
    log_add_visit(toy.writer, &(struct log_visit){ toy.thread, site, false, frame->address, false },
                  seen);
}

void toy_glimpse(uint64_t address, uint64_t size)
{
    vector_push(&process.glimpses, (struct memory_read){ address, size, toy_memory(address) });
}

struct toy_variable *toy_register(const char *name, struct debug_type *type, uint64_t word)
{
    struct toy_frame *frame = toy_top();
    if (frame->variable_count == TOY_VARIABLES)
        abort();
    struct toy_variable *variable = &frame->variables[frame->variable_count++];
    bool is_argument = frame->called_at == toy.steps;
    *variable = (struct toy_variable){ toy_spec(&process.sites, frame, name, type, is_argument),
                                       .word = word };
    return variable;
}

struct toy_variable *toy_local(const char *name, struct debug_type *type, uint64_t word)
{
    struct toy_variable *variable = toy_register(name, type, 0);
    uint64_t address = toy_top()->address - (uint64_t)SLOT_SIZE * toy_top()->variable_count;
    table_ref memory_type = shape_memory_type(&process.sites.shapes, variable->spec->shape);
    memset(toy_memory(variable->address = address), 0, type->size);
    memcpy(toy_memory(address), &word, MIN(type->size, sizeof(word)));
    add_region((struct region){ REGION_STACK, address, address + type->size,
                                .type = table_get(&process.sites.tables, memory_type) });
    return variable;
}

void toy_call(const char *function, uint32_t line, struct toy_argument argument)
{
    struct toy_thread *thread = &toy.threads[toy.thread];
    if (thread->depth++ == TOY_DEPTH)
        abort();
    uint64_t top =
        TOY_STACKS + TOY_AREA_SIZE - process.stack_shift - (uint64_t)toy.thread * STACK_SIZE;
    *toy_top() = (struct toy_frame){ function, line, top - thread->depth * FRAME_SIZE, toy.steps,
                                     .stepped_at = toy.steps };
    if (argument.name)
        toy_local(argument.name, argument.type, argument.word);
    visit(VISIT_CALL);
    toy.steps++;
}

void toy_step(uint32_t line)
{
    toy_top()->line = line;
    toy_top()->stepped_at = toy.steps++;
    visit(VISIT_STEP);
}

void toy_return(void)
{
    visit(VISIT_RETURN);
    add_region((struct region){ REGION_RETURNED, toy_top()->address - FRAME_SIZE,
                                .end = toy_top()->address });
    toy.threads[toy.thread].depth--;
}

void toy_print(const char *text)
{
    log_add_io(toy.writer, toy.thread,
               &(struct io_event){ IO_WRITE, false, "stdout", text, strlen(text), 0 });
}

void toy_end_thread(void)
{
    log_add_thread_end(toy.writer, toy.thread);
    toy.threads[toy.thread].depth = 0;
}

static void note_block(enum region_kind kind, uint64_t start, uint64_t end)
{
    add_region((struct region){ kind, start, .end = end });
    log_note_block(toy.writer, toy.thread,
                   &(struct region_answer){
                       start, start, end, vector_last(&process.regions)->region.site, kind, 0, 0 });
}

void toy_malloc(uint64_t address, uint64_t size)
{
    note_block(REGION_HEAP, address, address + size);
}

void toy_free(uint64_t address)
{
    note_block(REGION_FREED, address, toy_region_at(address)->region.end);
}
