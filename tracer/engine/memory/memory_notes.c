#include "tracer/engine/memory/memory_notes.h"

#include "base/alloc.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/rings.h"
#include "tracer/engine/snapshots.h"
#include "tracer/plan/memory/derived.h"
#include "tracer/plan/memory/global_extents.h"
#include "tracer/probe/regions.h"

struct thread_notes *memory_notes_of(const struct thread *thread)
{
    return thread->ring ? ring_notes(thread->ring) : thread->notes;
}

void memory_notes_copy(const struct thread_notes *from, struct thread_notes *to)
{
    memcpy(to, from,
           offsetof(struct thread_notes, frames) +
               MIN(from->frame_count, NOTED_FRAMES) * sizeof(*from->frames));
    memcpy(to->entries, from->entries,
           MIN(from->entry_count, NOTED_ENTRIES) * sizeof(*from->entries));
}

void memory_notes_publish(struct space *space)
{
    struct space_notes *notes = &space->notes;
    size_t count = 0;
    notes->blocks = space->heap.is_watched && !space->heap.has_failed ? space->heap.blocks : 0;
    memset(notes->globals, 0, sizeof(notes->globals));
    vector_each(module, &space->modules) {
        if ((*module)->functions && count < NOTED_MODULES) {
            notes->globals[count] = module_global_extents((*module)->plan);
            count += notes->globals[count] != 0;
        }
    }
    vector_each(thread, &space->threads)
        memory_notes_of(*thread)->space = *notes;
}

void memory_notes_forget_frames(struct thread *thread)
{
    struct thread_notes *notes = memory_notes_of(thread);
    notes->oldest_stamp = notes->latest_stamp;
    notes->frame_count = notes->entry_count = 0;
    memory_notes_forget_hooks(thread);
}

void memory_notes_forget_hooks(struct thread *thread)
{
    struct thread_notes *notes = memory_notes_of(thread);
    notes->store_address = notes->destination = 0;
    memset(notes->bases, 0, sizeof(notes->bases));
}

void memory_notes_forget_requests(struct thread *thread)
{
    struct thread_notes *notes = memory_notes_of(thread);
    memset(notes->requests, 0, sizeof(notes->requests));
    notes->has_called_allocator = false;
    notes->freed_again = 0;
}

static void add_derived(const struct space *space, const struct capture_need *need)
{
    struct debug_type *type = NULL;
    vector_each(module, &space->modules)
        type = type ? type : module_vtable_type((*module)->plan, need->address);
    plan_add_derived(space->tracer->plan, (table_ref)need->detail, need->address, type);
}

void memory_notes_provide(struct thread *thread, const struct capture_need *need)
{
    if (need->kind == NEED_CHUNK) {
        block_table_add_chunk(thread, need);
        return;
    }
    if (need->kind == NEED_DERIVED) {
        add_derived(thread->space, need);
        return;
    }
    vector_each(module, &thread->space->modules)
        if (module_read_global_extent((*module)->plan, (table_ref)need->detail))
            return;
}

// `mark` is as the `site` of a region.
static const struct site *site_of(const struct thread *thread, uint32_t mark)
{
    const struct plan *plan = thread->space->tracer->plan;
    return mark && mark <= plan->sites.count ? plan->sites.items[mark - 1] : NULL;
}

struct region_facts memory_notes_region(struct thread *thread, uint64_t address)
{
    struct capture capture = snapshot_capture(thread);
    struct region region;
    region_find(&capture, address, &region);
    if (capture.need.kind) {
        memory_notes_provide(thread, &capture.need);
        region_find(&capture, address, &region);
    }
    if (region.kind == REGION_UNKNOWN)
        return (struct region_facts){ 0 };
    return (struct region_facts){ region.kind, region.start, region.end,
                                  site_of(thread, region.site) };
}

bool memory_notes_double_free(struct thread *thread, uint64_t *address, const struct site **site)
{
    struct capture capture = snapshot_capture(thread);
    *address = capture.notes->freed_again;
    *site = site_of(thread, capture.notes->first_freed_at);
    return *address;
}
