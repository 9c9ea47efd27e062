#include "tracer/engine/memory/surveys.h"

#include "tracer/engine/engine.h"
#include "tracer/engine/memory/memory_notes.h"
#include "tracer/engine/regions.h"
#include "tracer/plan/module.h"
#include "tracer/plan/writes/known_functions.h"
#include "tracer/probe/hook_tables.h"
#include "tracer/probe/stdio_file.h"

#include <sys/mman.h>
#include <sys/param.h>

enum { CHUNK_HEADER = 16 };

static int compare_areas(const void *a, const void *b)
{
    return COMPARE(((const struct area *)a)->start, ((const struct area *)b)->start);
}

static void add_area(struct space *space, struct area area)
{
    if (area.start < area.end)
        vector_push(&space->survey.areas, area);
}

static void track(struct space *space, uint64_t start, uint64_t end)
{
    struct readable_range *range = space->notes.tracked;
    while (range < space->notes.tracked + NOTED_RANGES && range->end)
        range++;
    if (start < end && range < space->notes.tracked + NOTED_RANGES)
        *range = (struct readable_range){ start, end };
}

static void add_tracked(struct space *space, struct area area)
{
    add_area(space, area);
    if (area.kind != AREA_SHARED)
        track(space, area.start, area.end);
}

static int compare_modules(const void *a, const void *b)
{
    return COMPARE(((const struct surveyed_module *)a)->start,
                   ((const struct surveyed_module *)b)->start);
}

static void add_module(struct space *space, const struct module *module)
{
    struct module_plan *plan = module->plan;
    uint64_t start = UINT64_MAX, end = 0;
    for (size_t i = 0; module->functions && i < plan->binary->data.count; i++) {
        const struct elf_data_section *section = &plan->binary->data.items[i];
        struct area area = { section->address + plan->bias,
                             section->address + section->size + plan->bias,
                             section->is_constant ? AREA_CONSTANT : AREA_DATA };
        add_area(space, area);
        start = MIN(start, area.start);
        end = MAX(end, area.end);
    }
    track(space, start, end);
    vector_push(&space->survey.modules,
                (struct surveyed_module){ MIN(start, plan->start), MAX(end, plan->end), plan });
}

// The probe looks at them in this order, so the likeliest come first.
static void list_areas(struct space *space)
{
    const struct space_notes *notes = &space->notes;
    space->survey.areas.count = space->survey.modules.count = 0;
    memset(space->notes.tracked, 0, sizeof(notes->tracked));
    if (space->heap.first_block)
        add_tracked(space, (struct area){ space->heap.first_block - CHUNK_HEADER,
                                          space->program_break, AREA_HEAP });
    if (space->ranges->stack.start && notes->arguments_end)
        add_tracked(space, (struct area){ space->ranges->stack.start,
                                          notes->arguments_end + sizeof(uint64_t), AREA_STACK });
    vector_each(module, &space->modules)
        add_module(space, *module);
    add_tracked(space,
                (struct area){ space->argument_texts.start, space->argument_texts.end, AREA_DATA });
    vector_each(area, &space->mapped_areas)
        add_tracked(space, *area);
    vector_sort(&space->survey.areas, compare_areas);
    vector_sort(&space->survey.modules, compare_modules);
}

// A program may have its own copy of stdout, which the C library then uses too.
static void look_at_modules(struct space *space)
{
    static const char *const streams[NOTED_STREAMS] = { "stdin", "stdout", "stderr" };
    struct space_notes *notes = &space->notes;
    notes->known = known_functions_table(space->tracer->plan->known, &notes->known_count);
    memset(notes->callees, 0, sizeof(notes->callees));
    space->may_move_break = space->imports_break = false;
    vector_each(module, &space->modules) {
        const struct module_plan *plan = (*module)->plan;
        bool is_libc = (*module)->allocator || (plan->allocator_count && !plan->binary->is_program);
        space->may_move_break |= is_libc && plan->binary->is_program;
        if (!is_libc && !binary_is_loader(plan->binary))
            space->imports_break |= module_imports(plan, "sbrk") || module_imports(plan, "brk");
        if (!binary_may_hold_libc(plan->binary) || !space->has_functions)
            continue;
        for (size_t i = 0; i < NOTED_STREAMS; i++) {
            const struct elf_symbol *own = elf_file_export(plan->binary->elf, streams[i]);
            uint64_t address = is_libc && plan->binary->is_program ? module_symbol(plan, streams[i])
                               : own                               ? own->address + plan->bias
                                                                   : 0;
            if (address && (plan->binary->is_program || !notes->streams[i]))
                notes->streams[i] = address;
        }
        if (!notes->file_table)
            notes->file_table = module_symbol(plan, STDIO_TABLE_SYMBOL);
    }
}

static const char *obstacle_of(const struct space *space)
{
    const struct heap_watch *heap = &space->heap;
    if (space->obstacle)
        return space->obstacle;
    if (!space_sees_writes(space))
        return "the probe engine cannot be used";
    if (!heap->is_watched || heap->has_failed)
        return "the heap is not watched";
    if (heap->has_missed_blocks)
        return "some heap blocks were made unwatched";
    if (space->imports_break)
        return "the program uses sbrk()";
    return space->threads.count > 1 ? "the program has more than one thread" : NULL;
}

void survey_update(struct space *space)
{
    struct survey *survey = &space->survey;
    const struct heap_watch *heap = &space->heap;
    const struct observer *observer = &space->tracer->observer;
    if (space_sees_writes(space) && space->has_functions && space->surveyed_loads != space->loads) {
        space->surveyed_loads = space->loads;
        look_at_modules(space);
    }
    list_areas(space);
    memory_notes_publish(space);
    *survey = (struct survey){
        survey->modules,
        survey->areas,
        { space->notes.arguments_start, space->notes.arguments_end },
        obstacle_of(space),
        space->threads.count > 1,
        heap->losses + heap->has_failed,
        space->loads,
        space_sees_writes(space),
        !heap->has_missed_blocks && !heap->has_failed && !space->may_move_break &&
            !space->imports_break,
    };
    const struct process *told = NULL;
    vector_each(thread, &space->threads) {
        if ((*thread)->process != told)
            observer->survey((*thread)->process->client, survey);
        told = (*thread)->process;
    }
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

void survey_note_mapping(struct thread *thread, uint64_t start, uint64_t end, enum remapping how)
{
    struct space *space = thread->space;
    if (start >= end)
        return;
    observer_of(thread)->remapped(thread->process->client, thread->number, start, end, how);
    bool has_changed = cut_areas(&space->mapped_areas, start, end);
    if (how == REMAPPED_ZEROS)
        add_mapped(&space->mapped_areas, (struct area){ start, end, AREA_DATA });
    if (has_changed || how == REMAPPED_ZEROS)
        survey_update(space);
}

static bool is_called_by_moved_code(const struct thread *thread)
{
    const struct space_notes *notes = &thread->space->notes;
    uint32_t index = memory_notes_of(thread)->destination - KNOWN_DESTINATION;
    const struct table_known *known = table_get(&thread->space->tracer->plan->tables, notes->known);
    return index < notes->known_count && known[index].writes->rule == RULE_MAPS;
}

// A file can change under its mapping, even a private one.
void survey_note_mmap(struct thread *thread, uint64_t start, uint64_t end, uint64_t flags)
{
    bool is_own = flags & MAP_ANONYMOUS && !(flags & MAP_SHARED) && is_called_by_moved_code(thread);
    survey_note_mapping(thread, start, end, is_own ? REMAPPED_ZEROS : REMAPPED_ANEW);
    if (flags & MAP_SHARED) {
        add_mapped(&thread->space->mapped_areas, (struct area){ start, end, AREA_SHARED });
        survey_update(thread->space);
    }
}

void survey_note_shared(struct space *space, const struct mappings *mappings)
{
    vector_each(mapping, &mappings->list) {
        if (!mapping->shared || region_is_ours(space, mapping))
            continue;
        cut_areas(&space->mapped_areas, mapping->start, mapping->end);
        add_mapped(&space->mapped_areas,
                   (struct area){ mapping->start, mapping->end, AREA_SHARED });
    }
}

// A static program has its thread-local variables below the first block.
void survey_note_block(struct thread *thread, uint64_t start)
{
    struct space *space = thread->space;
    bool is_first =
        !space->heap.first_block && start >= space->first_break && start < space->program_break;
    // Each process has its own list of blocks, and the other's now lacks one.
    bool is_shared = thread->process->thread_count != space->threads.count;
    if (is_first)
        space->heap.first_block = start;
    space->heap.has_missed_blocks |= is_shared;
    space->heap.losses += is_shared;
    if (is_first || is_shared)
        survey_update(space);
}
