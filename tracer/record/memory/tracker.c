#include "tracer/record/memory/tracker.h"

#include "base/alloc.h"
#include "base/inline.h"
#include "log/mirror.h"
#include "tracer/cpu/address_space.h"
#include "tracer/plan/tables/lean_sites.h"
#include "tracer/record/memory/blocks.h"
#include "tracer/record/memory/pointers.h"
#include "tracer/record/memory/stack_regions.h"
#include "tracer/record/memory/way.h"
#include "tracer/record/memory/writes.h"
#include "values/shape/memory_types.h"

// Copying a longer list for each child would slow a server down.
enum { MOST_INHERITED_BLOCKS = 100000 };

struct tracker *tracker_create(const struct tracker_options *options, const struct tracker *parent)
{
    struct tracker *tracker = NEW(struct tracker);
    tracker->options = *options;
    tracker->credit = parent ? FORK_CREDIT : FIRST_CREDIT;
    if (!parent)
        return tracker;
    tracker->survey.heap_losses = parent->survey.heap_losses;
    tracker->own_obstacle = parent->own_obstacle;
    tracker->has_outer_blocks = parent->has_outer_blocks;
    tracker->lacks_blocks =
        parent->lacks_blocks || !parent->log || parent->heap.small.count > MOST_INHERITED_BLOCKS;
    if (!tracker->lacks_blocks)
        heap_map_copy(&parent->heap, &tracker->heap);
    tracker->stamp = parent->stamp;
    return tracker;
}

void tracker_destroy(struct tracker *tracker)
{
    heap_map_free(&tracker->heap);
    vector_free(&tracker->survey.areas);
    vector_free(&tracker->survey.modules);
    vector_free(&tracker->stack.frames);
    vector_free(&tracker->stack.objects);
    vector_free(&tracker->stack.spare);
    vector_free(&tracker->spare_reads);
    vector_free(&tracker->copied_unset);
    map_free(&tracker->vtables);
    buffer_free(&tracker->bytes);
    text_map_free(&tracker->error_lines);
    free(tracker->latest_error.text);
    free(tracker->totals.first_error.text);
    free(tracker);
}

const struct tracker_totals *tracker_totals(const struct tracker *tracker)
{
    return &tracker->totals;
}

void tracker_set_log(struct tracker *tracker, struct log_writer *log)
{
    if (tracker->log)
        way_count_steps(tracker);
    if (!log)
        heap_map_free(&tracker->heap);
    tracker->log = log;
}

bool tracker_is_whole(const struct tracker *tracker)
{
    return tracker->is_whole;
}

void tracker_survey(struct tracker *tracker, const struct survey *survey)
{
    struct survey old = tracker->survey, *own = &tracker->survey;
    *own = *survey;
    own->areas = old.areas;
    own->modules = old.modules;
    own->areas.count = own->modules.count = 0;
    tracker->heap_area = tracker->stack_area = (struct readable_range){ 0 };
    tracker->latest_area = (struct area){ 0 };
    vector_each(module, &survey->modules)
        vector_push(&own->modules, *module);
    vector_each(area, &survey->areas) {
        vector_push(&own->areas, *area);
        if (area->kind == AREA_HEAP || area->kind == AREA_STACK)
            *(area->kind == AREA_HEAP ? &tracker->heap_area : &tracker->stack_area) =
                (struct readable_range){ area->start, area->end };
        else if (area->kind == AREA_SHARED)
            log_note_range(tracker->log,
                           (struct special_range){ area->start, area->end, RANGE_SHARED });
    }
    if (survey->heap_losses != old.heap_losses)
        heap_map_free(&tracker->heap);
    if (survey->loads != old.loads) {
        tracker->has_new_constants = true;
        pointers_forget(tracker);
    }
    way_update(tracker);
}

void tracker_exec(struct tracker *tracker, struct running *running)
{
    way_count_steps(tracker);
    tracker->resizing.start = 0;
    blocks_take_remapping(tracker, running->thread, 0, address_layout.end, REMAPPED_ANEW);
    heap_map_free(&tracker->heap);
    tracker->own_obstacle = tracker->reason = NULL;
    tracker->is_whole = tracker->lacks_blocks = tracker->has_outer_blocks = false;
    tracker->survey.loads = 0;
    tracker->credit = FIRST_CREDIT;
    log_note_way(tracker->log, (struct log_way){ 0 });
    log_note_code_change(tracker->log, true);
}

void tracker_remapped(struct tracker *tracker, struct running *running, uint64_t start,
                      uint64_t end, enum remapping how)
{
    blocks_take_remapping(tracker, running->thread, start, end, how);
}

void tracker_unseen(struct tracker *tracker, struct running *running, enum unseen_cause cause)
{
    tracker->unseen_calls++;
    writes_note_unseen(tracker, running, cause, NULL);
}

static NEVER_INLINE const struct memory_error *
take_hook(struct tracker *tracker, struct running *running, const struct hook_record *record)
{
    if (!tracker->survey.has_other_threads)
        running->stamp = tracker->stamp;
    const struct memory_error *error =
        (record->has_spans ? writes_take_spans : writes_take_store)(tracker, running, record);
    running->stamp = tracker->stamp;
    return error;
}

ALWAYS_INLINE const struct memory_error *
tracker_hook(struct tracker *tracker, struct running *running, const struct hook_record *record)
{
    if (!record->has_spans && writes_take_plain_store(tracker, running, record)) {
        running->stamp = tracker->stamp;
        return NULL;
    }
    // The copy lets the caller keep its record in registers.
    return take_hook(tracker, running,
                     &(struct hook_record){ record->hook, record->address, record->bytes,
                                            record->size, record->has_spans, record->source });
}

const struct memory_error *tracker_block(struct tracker *tracker, struct running *running,
                                         enum heap_change change, struct region_answer block)
{
    running->stamp = tracker->stamp;
    const struct memory_error *error = blocks_take_change(tracker, running, change, block);
    running->stamp = tracker->stamp;
    return error;
}

void tracker_begin_visit(struct tracker *tracker, struct running *running,
                         const struct snapshot *snapshot)
{
    running->stamp = tracker->stamp;
    if (!tracker->is_whole) {
        tracker->may_enter = snapshot->is_stopped && tracker->options.wants_whole;
        return;
    }
    const struct site *site = snapshot->site;
    if (!stack_visit(tracker, running->thread, snapshot))
        way_leave(tracker, "the program switches between stacks", true);
    else if (!snapshot->is_lean && snapshot->is_stopped)
        way_catch_up(tracker, running,
                     site->flags & SITE_ENTERS && !(site->flags & SITE_MAY_LOOP) ? site : NULL);
    else if (!snapshot->is_lean || (tracker->has_unseen && site_may_step(site)))
        way_leave(tracker, "the program has overwritten memory of ctrace's", true);
}

ALWAYS_INLINE bool tracker_revisit(struct tracker *tracker, struct running *running,
                                   const struct snapshot *snapshot)
{
    return tracker->is_whole && !tracker->has_unseen &&
           stack_revisit(tracker, running->thread, snapshot);
}

ALWAYS_INLINE bool tracker_stays(const struct tracker *tracker)
{
    return tracker->stack.known_from >= tracker->stack.floor;
}

void tracker_end_visit(struct tracker *tracker, struct running *running)
{
    if (!tracker->may_enter)
        return;
    tracker->may_enter = false;
    way_try_to_enter(tracker, running);
}

void tracker_settle(struct tracker *tracker, struct running *running)
{
    if (tracker->is_whole)
        way_catch_up(tracker, running, NULL);
}

// Keeps only the reads of untracked memory. Tracked bytes are in the log, or have to stay unset.
static void keep_open_reads(struct tracker *tracker, struct observation *seen)
{
    const special_list *special = &log_mirror(tracker->log)->special;
    read_list all = seen->reads;
    seen->reads = tracker->spare_reads;
    seen->reads.count = 0;
    vector_each(read, &all) {
        uint64_t end = read->address + read->size;
        writes_open_if_foreign(tracker, read->address, end);
        for (const struct special_range *range = special_find(special, read->address, end);
             range && range <= vector_last(special) && range->start < end; range++) {
            uint64_t from = MAX(range->start, read->address);
            if (range->kind != RANGE_ZEROS)
                vector_push(&seen->reads,
                            (struct memory_read){ from, MIN(range->end, end) - from,
                                                  read->bytes + (from - read->address) });
        }
    }
    tracker->spare_reads = all;
}

static void note_array(struct tracker *tracker, uint32_t thread,
                       const struct variable_spec *variable, const struct variable_place *place)
{
    struct shape *element = shape_static_part(variable->shape);
    uint64_t size = element->type->size;
    for (size_t i = 0; i < variable->dimension_count; i++)
        if (__builtin_mul_overflow(size, ((const loose_word *)place->bytes)[i], &size))
            return;
    if (shape_memory_type(&tracker->options.plan->shapes, element))
        stack_add_array(tracker, thread, place->address, size, element);
}

// A value in a register may never have been stored, so its pointers are noticed here.
void tracker_notice_place(struct tracker *tracker, uint32_t thread,
                          const struct variable_spec *variable, const struct variable_place *place)
{
    if (place->address) {
        if (shape_is_dynamic(variable->shape) &&
            place->size == variable->dimension_count * sizeof(uint64_t))
            note_array(tracker, thread, variable, place);
        return;
    }
    for (size_t at = 0; !variable->shape->is_number && at + sizeof(uint64_t) <= place->size;
         at += sizeof(uint64_t))
        pointer_notice(tracker, thread, *(const loose_word *)(place->bytes + at));
    if (variable->shape->type->kind == DEBUG_POINTER && place->size == sizeof(uint64_t) &&
        !variable->indirections)
        pointer_infer_type(tracker, thread, *(const loose_word *)place->bytes, variable->shape,
                           true);
}

void tracker_trim(struct tracker *tracker, uint32_t thread, const struct snapshot *snapshot,
                  struct observation *seen)
{
    const struct site *site = snapshot->site;
    bool only_arguments = seen->places.count < site->variable_count;
    if (seen->reads.count)
        keep_open_reads(tracker, seen);
    const struct variable_place *place = seen->places.items;
    for (uint32_t i = 0; i < site->variable_count; i++) {
        const struct variable_spec *variable = &site->variables[i]->spec;
        if (only_arguments && !variable->is_argument)
            continue;
        if (place->size && place->state == PLACE_PRESENT)
            tracker_notice_place(tracker, thread, variable, place);
        place++;
    }
}
