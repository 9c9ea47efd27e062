#include "tracer/engine/capture/snapshots.h"

#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/capture/taker.h"
#include "tracer/engine/memory/heap_status.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/thread_notes.h"

static void emit_mappings(struct thread *thread)
{
    const struct readable_ranges *ranges = thread->space->readable.ranges;
    struct process *process = thread->process;
    if (process->emitted_mappings == ranges->version)
        return;
    process->emitted_mappings = ranges->version;
    thread->space->tracer->observer.mappings(process->client, ranges);
}

static bool emit_block(struct thread *thread, const struct record_parts *parts)
{
    struct region_answer block;
    uint64_t change = parts->header.address;
    if (!region_answer_read(parts->rest, parts->rest_size, &block) || change > HEAP_LOST ||
        (change != HEAP_LOST && block.kind != REGION_HEAP && block.kind != REGION_FREED))
        return false;
    if (change == HEAP_LOST) {
        heap_status_lose_blocks(thread->space);
        survey_update(thread->space);
        return true;
    }
    if (heap_status_note_block(thread, block.start))
        survey_update(thread->space);
    thread->space->tracer->observer.block(thread->process->client, thread->number,
                                          (enum heap_change)change, &block);
    return true;
}

static inline size_t emit_record(struct thread *thread, const uint8_t *bytes, size_t size,
                                 bool is_stopped)
{
    struct tracer *tracer = thread->space->tracer;
    struct record_parts parts;
    if (!record_parse(tracer->plan, bytes, size, &parts))
        return 0;
    if (parts.output.end)
        stdout_watch_emit(thread, &parts.output);
    if (parts.header.is_hook) {
        struct hook_record record = hook_of_record(tracer->plan, &parts);
        tracer->observer.hook(thread->process->client, thread->number, &record);
    } else if (parts.header.site != HEAP_SITE) {
        struct snapshot snapshot = snapshot_of_record(tracer->plan, &parts);
        snapshot.is_stopped = is_stopped;
        emit_mappings(thread);
        tracer->snapshots.count++;
        thread->space->near_snapshots++;
        tracer->observer.snapshot(thread->process->client, thread->number, &snapshot);
    } else if (!emit_block(thread, &parts)) {
        return 0;
    }
    return parts.header.size;
}

size_t snapshot_emit(struct thread *thread, struct record_series records)
{
    struct space *space = thread->space;
    struct tracer *tracer = space->tracer;
    emit_mappings(thread);
    struct records_taken taken =
        tracer->observer.records(thread->process->client, thread->number, records);
    tracer->snapshots.count += taken.sites;
    space->near_snapshots =
        (taken.near_sites == taken.sites ? space->near_snapshots : 0) + taken.near_sites;
    return taken.size ? taken.size : emit_record(thread, records.bytes, records.size, false);
}

// What was read of a thread that is gone is not to be trusted.
static bool emit_taken(struct thread *thread, size_t size)
{
    if (task_is_gone(&thread->task))
        return false;
    emit_record(thread, taker_bytes(thread), size, true);
    return true;
}

void snapshot_take(struct thread *thread, const struct site *site)
{
    struct space *space = thread->space;
    struct thread_notes *notes = notes_of(thread);
    const uint64_t *registers = taker_load_registers(thread);
    if (site->function->is_allocator) {
        emit_taken(thread,
                   taker_record(thread, (struct capture_order){ site->table, .is_visit = true }));
        return;
    }
    stdout_watch_end_turn(thread);
    const struct table_site *table = taker_prepare_site(thread, site);
    bool prints = table_site_prints_to(table, registers, space->stdout_watch.file);
    size_t size = taker_record(
        thread, (struct capture_order){ site->table, 0, stdout_watch_sampled_file(space), true });
    bool was_wanted = notes->must_stop && table->may_step;
    notes->must_stop &= !was_wanted;
    if (!emit_taken(thread, size))
        return;
    if (prints)
        stdout_watch_ask_for_turn(thread);
    space->tracer->snapshots.slow += space->tracer->options.engine->uses_rings && !was_wanted;
}

void snapshot_take_hook(struct thread *thread, table_ref hook)
{
    taker_load_registers(thread);
    emit_taken(thread,
               taker_record(thread, (struct capture_order){
                                        0, hook, stdout_watch_sampled_file(thread->space), true }));
}

void snapshot_emit_unseen(struct thread *thread, enum unseen_cause cause)
{
    struct thread_notes *notes = notes_of(thread);
    if (!space_sees_writes(thread->space))
        return;
    notes->must_stop |= notes->is_lean;
    // What a handler leaves in the notes is not about the code that it has interrupted.
    if (cause == UNSEEN_ELSEWHERE)
        notes_forget_hooks(thread);
    observer_of(thread)->unseen(thread->process->client, thread->number, cause);
}

bool snapshot_of_frame(struct thread *thread, const struct site *site,
                       const uint64_t registers[GENERAL_REGISTERS], struct snapshot *snapshot)
{
    struct tracer *tracer = thread->space->tracer;
    struct record_parts parts;
    taker_prepare_site(thread, site);
    taker_set_registers(thread, registers);
    size_t size = taker_record(thread, (struct capture_order){ .site = site->table });
    emit_mappings(thread);
    if (!record_parse(tracer->plan, taker_bytes(thread), size, &parts))
        return false;
    *snapshot = snapshot_of_record(tracer->plan, &parts);
    return true;
}
