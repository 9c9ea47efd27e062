#include "tracer/engine/memory/mapped_areas.h"

#include "base/alloc.h"
#include "tracer/engine/access/regions.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/probe/hook_tables.h"

#include <sys/mman.h>

struct mapped_areas mapped_clone(const struct mapped_areas *parent)
{
    struct mapped_areas mapped = { .program_break = parent->program_break,
                                   .first_break = parent->first_break };
    vector_each(area, &parent->areas)
        vector_push(&mapped.areas, *area);
    return mapped;
}

void mapped_free(struct space *space)
{
    vector_free(&space->mapped.areas);
}

uint64_t mapped_note_break(struct space *space, uint64_t result)
{
    uint64_t before = space->mapped.program_break;
    space->mapped.program_break = PAGE_ROUNDED(result);
    if (!before && !space->mapped.first_break)
        space->mapped.first_break = result;
    return before;
}

void mapped_forget_break(struct space *space)
{
    space->mapped.program_break = 0;
}

// Returns whether that is a change.
static bool cut_areas(area_list *areas, uint64_t start, uint64_t end)
{
    bool has_changed = false;
    for (size_t i = areas->count; i-- > 0;) {
        struct area old = areas->items[i];
        if (old.end <= start || old.start >= end)
            continue;
        has_changed = true;
        vector_swap_remove(areas, &areas->items[i]);
        if (old.start < start)
            vector_push(areas, (struct area){ old.start, start, old.kind });
        if (old.end > end)
            vector_push(areas, (struct area){ end, old.end, old.kind });
    }
    return has_changed;
}

// The kernel puts each new mapping next to the one before.
static void add_mapped(area_list *areas, struct area added)
{
    vector_each(area, areas) {
        if (area->kind == added.kind && (area->start == added.end || area->end == added.start)) {
            *area = (struct area){ MIN(area->start, added.start), MAX(area->end, added.end),
                                   added.kind };
            return;
        }
    }
    vector_push(areas, added);
}

void mapped_note_change(struct thread *thread, uint64_t start, uint64_t end, enum remapping how)
{
    struct space *space = thread->space;
    if (start >= end)
        return;
    observer_of(thread)->remapped(thread->process->client, thread->number, start, end, how);
    bool has_changed = cut_areas(&space->mapped.areas, start, end);
    if (how == REMAPPED_ZEROS)
        add_mapped(&space->mapped.areas, (struct area){ start, end, AREA_DATA });
    if (has_changed || how == REMAPPED_ZEROS)
        survey_update(space);
}

static bool is_called_by_moved_code(const struct thread *thread)
{
    const struct space_notes *notes = &thread->space->notes;
    uint32_t index = notes_of(thread)->destination - KNOWN_DESTINATION;
    const struct table_known *known = table_get(&thread->space->tracer->plan->tables, notes->known);
    return index < notes->known_count && known[index].writes->rule == RULE_MAPS;
}

// A file can change under its mapping, even a private one.
void mapped_note_mmap(struct thread *thread, uint64_t start, uint64_t end, uint64_t flags)
{
    bool is_own = flags & MAP_ANONYMOUS && !(flags & MAP_SHARED) && is_called_by_moved_code(thread);
    mapped_note_change(thread, start, end, is_own ? REMAPPED_ZEROS : REMAPPED_ANEW);
    if (flags & MAP_SHARED) {
        add_mapped(&thread->space->mapped.areas, (struct area){ start, end, AREA_SHARED });
        survey_update(thread->space);
    }
}

void mapped_note_shared(struct space *space, const struct mappings *mappings)
{
    vector_each(mapping, &mappings->list) {
        if (!mapping->shared || region_is_ours(space, mapping))
            continue;
        cut_areas(&space->mapped.areas, mapping->start, mapping->end);
        add_mapped(&space->mapped.areas,
                   (struct area){ mapping->start, mapping->end, AREA_SHARED });
    }
}
