#include "tracer/engine/memory/surveys.h"

#include "tracer/engine/memory/heap_status.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/plan/memory/global_extents.h"
#include "tracer/plan/module.h"
#include "tracer/plan/writes/known_functions.h"
#include "tracer/probe/stdio_file.h"
#include "tracer/process/procfs.h"

#include <sys/param.h>

enum { CHUNK_HEADER = 16, LONGEST_ARGUMENT = 32 * PAGE_BYTES };

static int compare_areas(const void *a, const void *b)
{
    return COMPARE(((const struct area *)a)->start, ((const struct area *)b)->start);
}

static void add_area(struct space *space, struct area area)
{
    if (area.start < area.end)
        vector_push(&space->survey.current.areas, area);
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
    // Unset pointers often hold old return addresses, and code is not worth a snapshot.
    if (start < end)
        track(space, MIN(start, plan->start), MAX(end, plan->end));
    vector_push(&space->survey.current.modules,
                (struct surveyed_module){ MIN(start, plan->start), MAX(end, plan->end), plan });
}

// The probe searches the tracked ranges in this order, so the likeliest come first.
static void list_areas(struct space *space)
{
    const struct space_notes *notes = &space->notes;
    space->survey.current.areas.count = space->survey.current.modules.count = 0;
    memset(space->notes.tracked, 0, sizeof(notes->tracked));
    if (space->heap.first_block)
        add_tracked(space, (struct area){ space->heap.first_block - CHUNK_HEADER,
                                          space->mapped.program_break, AREA_HEAP });
    if (space->readable.ranges->stack.start && notes->arguments_end)
        add_tracked(space, (struct area){ space->readable.ranges->stack.start,
                                          notes->arguments_end + sizeof(uint64_t), AREA_STACK });
    vector_each(module, &space->modules.list)
        add_module(space, *module);
    add_tracked(space, (struct area){ space->survey.argument_texts.start,
                                      space->survey.argument_texts.end, AREA_DATA });
    vector_each(area, &space->mapped.areas)
        add_tracked(space, *area);
    vector_sort(&space->survey.current.areas, compare_areas);
    vector_sort(&space->survey.current.modules, compare_modules);
}

// A program may have its own copy of stdout, which the C library then uses too.
static void look_at_modules(struct space *space)
{
    static const char *const streams[NOTED_STREAMS] = { "stdin", "stdout", "stderr" };
    struct space_notes *notes = &space->notes;
    notes->known = known_functions_table(space->tracer->plan->known, &notes->known_count);
    memset(notes->callees, 0, sizeof(notes->callees));
    space->survey.may_move_break = space->survey.imports_break = false;
    vector_each(module, &space->modules.list) {
        const struct module_plan *plan = (*module)->plan;
        bool is_libc = (*module)->allocator || (plan->allocator_count && !plan->binary->is_program);
        space->survey.may_move_break |= is_libc && plan->binary->is_program;
        if (!is_libc && !binary_is_loader(plan->binary))
            space->survey.imports_break |=
                module_imports(plan, "sbrk") || module_imports(plan, "brk");
        if (!binary_may_hold_libc(plan->binary) || !space->modules.has_functions)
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
    const struct heap_status *heap = &space->heap;
    if (space->survey.obstacle)
        return space->survey.obstacle;
    if (!space_sees_writes(space))
        return "the probe engine cannot be used";
    if (!heap_is_known(heap))
        return "the heap is not watched";
    if (heap->has_missed_blocks)
        return "some heap blocks were made unwatched";
    if (space->survey.imports_break)
        return "the program uses sbrk()";
    return space->threads.count > 1 ? "the program has more than one thread" : NULL;
}

static void publish_notes(struct space *space)
{
    struct space_notes *notes = &space->notes;
    size_t count = 0;
    notes->blocks = heap_is_known(&space->heap) ? space->block_table.address : 0;
    memset(notes->globals, 0, sizeof(notes->globals));
    vector_each(module, &space->modules.list) {
        if ((*module)->functions && count < NOTED_MODULES) {
            notes->globals[count] = module_global_extents((*module)->plan);
            count += notes->globals[count] != 0;
        }
    }
    vector_each(thread, &space->threads)
        notes_of(*thread)->space = *notes;
}

void survey_update(struct space *space)
{
    struct survey *survey = &space->survey.current;
    const struct heap_status *heap = &space->heap;
    const struct observer *observer = &space->tracer->observer;
    if (space_sees_writes(space) && space->modules.has_functions &&
        space->survey.module_changes != space->modules.changes) {
        space->survey.module_changes = space->modules.changes;
        look_at_modules(space);
    }
    list_areas(space);
    publish_notes(space);
    *survey = (struct survey){
        survey->modules,
        survey->areas,
        { space->notes.arguments_start, space->notes.arguments_end },
        obstacle_of(space),
        space->threads.count > 1,
        heap->losses + heap->has_failed,
        space->modules.changes,
        space_sees_writes(space),
        !heap->has_missed_blocks && !heap->has_failed && !space->survey.may_move_break &&
            !space->survey.imports_break,
    };
    const struct process *previous = NULL;
    vector_each(thread, &space->threads) {
        if ((*thread)->process != previous)
            observer->survey((*thread)->process->client, survey);
        previous = (*thread)->process;
    }
}

void survey_set_obstacle(struct space *space, const char *obstacle)
{
    space->survey.obstacle = obstacle;
    survey_update(space);
}

void survey_add_callee(struct space *space, size_t index, struct noted_callee callee)
{
    space->notes.callees[index] = callee;
    publish_notes(space);
}

// The stack starts with argc and argv.
void survey_find_arguments(struct space *space, pid_t tid)
{
    uint64_t start = proc_stack_start(tid), count;
    if (!memory_read(&space->memory, start, &count, sizeof(count)) || count > INT32_MAX)
        return;
    space->notes.arguments_start = start + sizeof(count);
    space->notes.arguments_end = space->notes.arguments_start + count * sizeof(uint64_t);
    // Their texts lie end to end.
    uint64_t first, last;
    AUTO_BUFFER struct buffer text = { 0 };
    if (!count || space->tracer->is_attached ||
        !memory_read(&space->memory, space->notes.arguments_start, &first, sizeof(first)) ||
        !memory_read(&space->memory, space->notes.arguments_end - sizeof(last), &last,
                     sizeof(last)))
        return;
    memory_read_string(&space->memory, last, LONGEST_ARGUMENT, &text);
    space->survey.argument_texts = (struct readable_range){ first, last + text.size + 1 };
}

struct survey_state survey_clone(const struct survey_state *parent)
{
    struct survey_state survey = *parent;
    survey.current = (struct survey){ 0 };
    return survey;
}

void survey_free(struct space *space)
{
    vector_free(&space->survey.current.areas);
    vector_free(&space->survey.current.modules);
}
