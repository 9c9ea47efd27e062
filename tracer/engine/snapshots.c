#include "tracer/engine/snapshots.h"

#include "base/alloc.h"
#include "tracer/engine/engine.h"
#include "tracer/engine/memory/memory_notes.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/engine/stdout_watch.h"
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

struct snapshot_taker *snapshot_taker_create(void)
{
    struct snapshot_taker *taker = NEW(struct snapshot_taker);
    buffer_reserve(&taker->record, FIRST_RECORD_SIZE);
    vector_reserve(&taker->queue, PROBE_QUEUE_SIZE);
    return taker;
}

void snapshot_taker_destroy(struct snapshot_taker *taker)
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
    const struct readable_range *stack = &taker->space->ranges->stack;
    bool is_on_stack =
        address >= stack->start && address < stack->end && size <= stack->end - address;
    if (taker->space->spares_pages && !is_on_stack)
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
    struct thread_notes *notes = memory_notes_of(thread);
    notes->space = space->notes; // the program may have overwritten them
    taker->space = space;
    memory_cache_reset(&taker->cache, &space->memory);
    return (struct capture){ .walker = { .tables = space->tracer->tables.bytes,
                                         .ranges = space->ranges,
                                         .stack_pointer = taker->registers[TABLE_STACK_POINTER],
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

struct capture snapshot_capture(struct thread *thread)
{
    if (thread->state == THREAD_STOPPED)
        registers_to_dwarf(task_registers(&thread->task), thread->space->tracer->taker->registers);
    return begin_capture(thread);
}

// With neither a site nor a hook, only the output is captured.
struct capture_order {
    table_ref site, hook;
    uint64_t stdout_file;
    bool is_visit;
};

// Returns the size of the record.
static size_t capture_record(struct thread *thread, struct capture_order order)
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
            memory_notes_provide(thread, &capture.need);
            continue;
        }
        buffer_reserve(&taker->record, taker->record.capacity * 2);
        vector_reserve(&taker->queue, taker->record.capacity / 256);
    }
}

static const struct table_site *prepare(struct thread *thread, const struct site *site)
{
    struct tracer *tracer = thread->space->tracer;
    const struct table_site *table = table_get(&tracer->plan->tables, site->table);
    if (table->flags & TABLE_NEEDS_VECTORS)
        task_vector_state(&thread->task, tracer->taker->vector_state);
    return table;
}

static void tell_mappings(struct thread *thread)
{
    const struct readable_ranges *ranges = thread->space->ranges;
    struct process *process = thread->process;
    if (process->told_mappings == ranges->version)
        return;
    process->told_mappings = ranges->version;
    thread->space->tracer->observer.mappings(process->client, ranges);
}

static bool tell_block(struct thread *thread, const struct record_parts *parts)
{
    struct region_answer block;
    uint64_t news = parts->header.address;
    if (!region_answer_read(parts->rest, parts->rest_size, &block) || news > HEAP_LOST ||
        (news != HEAP_LOST && block.kind != REGION_HEAP && block.kind != REGION_FREED))
        return false;
    if (news == HEAP_LOST) {
        thread->space->heap.has_missed_blocks = true;
        thread->space->heap.losses++;
        survey_update(thread->space);
        return true;
    }
    survey_note_block(thread, block.start);
    thread->space->tracer->observer.block(thread->process->client, thread->number,
                                          (enum heap_change)news, &block);
    return true;
}

static inline size_t tell_record(struct thread *thread, const uint8_t *bytes, size_t size,
                                 bool is_stopped)
{
    struct tracer *tracer = thread->space->tracer;
    struct record_parts parts;
    if (!record_parse(tracer->plan, bytes, size, &parts))
        return 0;
    if (parts.output.end)
        stdout_watch_tell(thread, &parts.output);
    if (parts.header.is_hook) {
        struct hook_record record = hook_of_record(tracer->plan, &parts);
        tracer->observer.hook(thread->process->client, thread->number, &record);
    } else if (parts.header.site != HEAP_SITE) {
        struct snapshot snapshot = snapshot_of_record(tracer->plan, &parts);
        snapshot.is_stopped = is_stopped;
        tell_mappings(thread);
        tracer->totals.snapshots++;
        thread->space->near_snapshots++;
        tracer->observer.snapshot(thread->process->client, thread->number, &snapshot);
    } else if (!tell_block(thread, &parts)) {
        return 0;
    }
    return parts.header.size;
}

size_t snapshot_tell(struct thread *thread, const uint8_t *bytes, size_t size)
{
    struct tracer *tracer = thread->space->tracer;
    if (thread->space->stdout_watch.is_shared || !((const struct record_header *)bytes)->is_lean)
        return tell_record(thread, bytes, size, false);
    tell_mappings(thread);
    struct records_taken taken =
        tracer->observer.lean_records(thread->process->client, thread->number, bytes, size);
    tracer->totals.snapshots += taken.sites;
    if (taken.sites)
        thread->space->near_snapshots = 0;
    return taken.size ? taken.size : tell_record(thread, bytes, size, false);
}

// What was read of a thread that is gone is not to be trusted.
static bool tell_taken(struct thread *thread, size_t size)
{
    if (task_is_gone(&thread->task))
        return false;
    tell_record(thread, (const uint8_t *)thread->space->tracer->taker->record.bytes, size, true);
    return true;
}

void snapshot_take(struct thread *thread, const struct site *site)
{
    struct space *space = thread->space;
    struct snapshot_taker *taker = space->tracer->taker;
    struct thread_notes *notes = memory_notes_of(thread);
    registers_to_dwarf(task_registers(&thread->task), taker->registers);
    if (site->function->is_allocator) {
        tell_taken(thread,
                   capture_record(thread, (struct capture_order){ site->table, .is_visit = true }));
        return;
    }
    stdout_watch_end_turn(thread);
    const struct table_site *table = prepare(thread, site);
    bool prints = table_site_prints_to(table, taker->registers, space->stdout_watch.file);
    size_t size = capture_record(
        thread, (struct capture_order){ site->table, 0, stdout_watch_sampled_file(space), true });
    bool was_wanted = notes->must_stop && table->may_step;
    notes->must_stop &= !was_wanted;
    if (!tell_taken(thread, size))
        return;
    if (prints)
        stdout_watch_ask_for_turn(thread);
    space->tracer->totals.slow_snapshots +=
        space->tracer->options.engine->uses_rings && !was_wanted;
}

void snapshot_take_hook(struct thread *thread, table_ref hook)
{
    registers_to_dwarf(task_registers(&thread->task), thread->space->tracer->taker->registers);
    tell_taken(thread, capture_record(
                           thread, (struct capture_order){
                                       0, hook, stdout_watch_sampled_file(thread->space), true }));
}

void snapshot_tell_unseen(struct thread *thread, enum unseen_cause cause)
{
    struct thread_notes *notes = memory_notes_of(thread);
    if (!space_sees_writes(thread->space))
        return;
    notes->must_stop |= notes->is_lean;
    if (cause == UNSEEN_ELSEWHERE) // what a handler leaves in the notes is not about the code that
                                   // it has interrupted
        memory_notes_forget_hooks(thread);
    observer_of(thread)->unseen(thread->process->client, thread->number, cause);
}

bool snapshot_of_frame(struct thread *thread, const struct site *site,
                       const uint64_t registers[TABLE_REAL_REGISTERS], struct snapshot *snapshot)
{
    struct tracer *tracer = thread->space->tracer;
    struct record_parts parts;
    prepare(thread, site);
    memcpy(tracer->taker->registers, registers, TABLE_REAL_REGISTERS * sizeof(*registers));
    size_t size = capture_record(thread, (struct capture_order){ .site = site->table });
    tell_mappings(thread);
    if (!record_parse(tracer->plan, (const uint8_t *)tracer->taker->record.bytes, size, &parts))
        return false;
    *snapshot = snapshot_of_record(tracer->plan, &parts);
    return true;
}

struct snapshot_output snapshot_of_output(struct thread *thread)
{
    struct snapshot_taker *taker = thread->space->tracer->taker;
    registers_to_dwarf(task_registers(&thread->task), taker->registers);
    if (!capture_record(thread,
                        (struct capture_order){ .stdout_file = thread->space->stdout_watch.file }))
        return (struct snapshot_output){ 0 };
    const struct record_output *output = (const struct record_output *)taker->record.bytes;
    return (struct snapshot_output){ (const char *)(output + 1), output->size, output->end };
}
