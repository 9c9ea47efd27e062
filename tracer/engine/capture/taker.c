#include "tracer/engine/capture/taker.h"

#include "base/alloc.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/plan/memory/derived.h"
#include "tracer/plan/memory/global_extents.h"
#include "tracer/probe/hooks.h"

enum { FIRST_RECORD_SIZE = 64 * 1024, LARGEST_RECORD = 1 << 30 };

struct snapshot_taker {
    struct space *space;
    struct memory_cache cache;
    uint64_t registers[TABLE_REGISTERS];
    _Alignas(16) uint8_t vector_state[VECTOR_STATE_SIZE];
    struct buffer record;
    VECTOR(struct walk_object) queue;
};

struct snapshot_taker *taker_create(void)
{
    struct snapshot_taker *taker = NEW(struct snapshot_taker);
    buffer_reserve(&taker->record, FIRST_RECORD_SIZE);
    vector_reserve(&taker->queue, PROBE_QUEUE_SIZE);
    return taker;
}

void taker_destroy(struct snapshot_taker *taker)
{
    buffer_free(&taker->record);
    vector_free(&taker->queue);
    free(taker);
}

static bool read_sparingly(struct snapshot_taker *taker, uint64_t address, uint8_t *out,
                           size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        part = MIN(size - done, PAGE_BYTES - (address + done) % PAGE_BYTES);
        enum page_state state = untouched_state(taker->space, address + done);
        if (state == PAGE_ZEROS)
            memset(out + done, 0, part);
        else if (state == PAGE_UNKNOWN ||
                 !memory_cache_read(&taker->cache, address + done, out + done, part))
            return false;
    }
    return true;
}

// Stack that the thread has reserved but not touched is not mapped yet. It would read as zeros.
static bool read_memory(void *context, uint64_t address, void *out, size_t size)
{
    struct snapshot_taker *taker = context;
    const struct readable_range *stack = &taker->space->readable.ranges->stack;
    bool is_on_stack =
        address >= stack->start && address < stack->end && size <= stack->end - address;
    if (taker->space->untouched.is_spared && !is_on_stack)
        return read_sparingly(taker, address, out, size);
    if (memory_cache_read(&taker->cache, address, out, size))
        return true;
    if (!is_on_stack)
        return false;
    for (size_t done = 0, part; done < size; done += part) {
        part = MIN(size - done, PAGE_BYTES - (address + done) % PAGE_BYTES);
        if (!memory_cache_read(&taker->cache, address + done, (uint8_t *)out + done, part))
            memset((uint8_t *)out + done, 0, part);
    }
    return true;
}

static void write_memory(void *context, uint64_t address, const void *bytes, size_t size)
{
    memory_cache_write(&((struct snapshot_taker *)context)->cache, address, bytes, size);
}

// With the registers that the taker has.
static struct capture begin_capture(struct thread *thread)
{
    struct space *space = thread->space;
    struct snapshot_taker *taker = space->tracer->taker;
    uint8_t *start = (uint8_t *)taker->record.bytes;
    struct thread_notes *notes = notes_of(thread);
    notes->space = space->notes; // the program may have overwritten them
    taker->space = space;
    memory_cache_reset(&taker->cache, &space->memory);
    return (struct capture){ .walker = { .tables = space->tracer->tables.bytes,
                                         .ranges = space->readable.ranges,
                                         .stack_pointer = taker->registers[STACK_POINTER],
                                         .read = read_memory,
                                         .context = taker,
                                         .queue = taker->queue.items,
                                         .queue_capacity = taker->queue.capacity,
                                         .next = start,
                                         .end = start + taker->record.capacity },
                             .registers = taker->registers,
                             .vector_state = taker->vector_state,
                             .write = write_memory,
                             .notes = notes,
                             .is_alone = space->threads.count == 1,
                             .stdout_seen = space->stdout_watch.seen };
}

const uint64_t *taker_load_registers(struct thread *thread)
{
    struct snapshot_taker *taker = thread->space->tracer->taker;
    registers_to_dwarf(task_registers(&thread->task), taker->registers);
    return taker->registers;
}

void taker_set_registers(struct thread *thread, const uint64_t registers[GENERAL_REGISTERS])
{
    memcpy(thread->space->tracer->taker->registers, registers,
           GENERAL_REGISTERS * sizeof(*registers));
}

const struct table_site *taker_prepare_site(struct thread *thread, const struct site *site)
{
    struct tracer *tracer = thread->space->tracer;
    const struct table_site *table = table_get(&tracer->plan->tables, site->table);
    if (table->flags & TABLE_NEEDS_VECTORS)
        task_vector_state(&thread->task, tracer->taker->vector_state);
    return table;
}

struct capture taker_capture(struct thread *thread)
{
    if (thread->run.state == THREAD_STOPPED)
        taker_load_registers(thread);
    return begin_capture(thread);
}

static void add_derived(const struct space *space, const struct capture_need *need)
{
    struct debug_type *type = NULL;
    vector_each(module, &space->modules.list)
        type = type ? type : module_vtable_type((*module)->plan, need->address);
    plan_add_derived(space->tracer->plan, (table_ref)need->detail, need->address, type);
}

void taker_provide(struct thread *thread, const struct capture_need *need)
{
    if (need->kind == NEED_CHUNK) {
        block_table_add_chunk(thread, need);
        return;
    }
    if (need->kind == NEED_DERIVED) {
        add_derived(thread->space, need);
        return;
    }
    vector_each(module, &thread->space->modules.list)
        if (module_read_global_extent((*module)->plan, (table_ref)need->detail))
            return;
}

size_t taker_record(struct thread *thread, struct capture_order order)
{
    struct snapshot_taker *taker = thread->space->tracer->taker;
    for (;;) {
        struct capture capture = begin_capture(thread);
        const uint8_t *start = capture.walker.next;
        capture.thread_pointer = registers_thread_pointer(task_registers(&thread->task));
        capture.flags = registers_flags(task_registers(&thread->task));
        capture.stdout_file = order.stdout_file;
        capture.is_visit = order.is_visit;
        capture.registers[TABLE_ZERO] = 0;
        if (order.site)
            capture_site(&capture, order.site);
        else if (order.hook)
            hook_run(&capture, table_at(&capture.walker, order.hook));
        else
            capture_output(&capture);
        if (!capture.walker.overflowed || taker->record.capacity > LARGEST_RECORD)
            return capture.walker.overflowed ? 0 : (size_t)(capture.walker.next - start);
        if (capture.need.kind) {
            taker_provide(thread, &capture.need);
            continue;
        }
        buffer_reserve(&taker->record, taker->record.capacity * 2);
        vector_reserve(&taker->queue, taker->record.capacity / 256);
    }
}

const uint8_t *taker_bytes(const struct thread *thread)
{
    return (const uint8_t *)thread->space->tracer->taker->record.bytes;
}

struct snapshot_output taker_output(struct thread *thread)
{
    taker_load_registers(thread);
    if (!taker_record(thread,
                      (struct capture_order){ .stdout_file = thread->space->stdout_watch.file }))
        return (struct snapshot_output){ 0 };
    const struct record_output *output = (const struct record_output *)taker_bytes(thread);
    return (struct snapshot_output){ (const char *)(output + 1), output->size, output->end };
}
