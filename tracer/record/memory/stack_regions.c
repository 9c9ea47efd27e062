#include "tracer/record/memory/stack_regions.h"

#include "tracer/cpu/calling_convention.h"

enum { SEARCHED_OBJECTS = 64, MOST_OBJECTS = 1024 };

void stack_forget_known(struct tracker *tracker, uint32_t thread, uint64_t end)
{
    uint64_t start = tracker->stack.known_from;
    tracker->stack.known_from = end;
    log_quick_forget(tracker->log, thread, start, end);
}

// The program can overwrite its notes, and so name any table.
static const void *checked_table(const struct tracker *tracker, table_ref ref, size_t size)
{
    const struct table_area *tables = &tracker->options.plan->tables;
    const table_ref *table =
        ref && ref % sizeof(ref) == 0 && ref + size <= tables->size ? table_get(tables, ref) : NULL;
    return table && *table == ref ? table : NULL;
}

static uint32_t type_mark(const struct tracker *tracker, table_ref ref)
{
    const struct table_type *type = checked_table(tracker, ref, sizeof(*type));
    return type ? type->shape + 1 : 0;
}

static bool is_among(const struct stack_object *objects, size_t count,
                     const struct stack_object *wanted)
{
    for (size_t i = 0; i < count; i++)
        if (objects[i].start == wanted->start && objects[i].end == wanted->end)
            return true;
    return false;
}

static void add_object(struct tracker *tracker, uint32_t thread, const struct stack_object *object)
{
    struct stack_notes *stack = &tracker->stack;
    size_t first = vector_last(&stack->frames)->first_object;
    log_set_region(tracker->log, thread,
                   &(struct region_answer){ object->start, object->start, object->end, object->type,
                                            .kind = REGION_STACK },
                   object->has_end);
    if (stack->objects.count == first ||
        (stack->objects.count - first < MOST_OBJECTS &&
         !is_among(stack->objects.items + first, stack->objects.count - first, object)))
        vector_push(&stack->objects, *object);
}

// Of the innermost frame. `frame_pointer` is 0 if it is not known.
static void set_objects(struct tracker *tracker, uint32_t thread, const struct table_site *site,
                        uint64_t stack_pointer, uint64_t frame_pointer)
{
    struct stack_notes *stack = &tracker->stack;
    struct stack_frame_note *frame = vector_last(&stack->frames);
    const struct table_object *objects = table_get(&tracker->options.plan->tables, site->objects);
    frame->objects = site->objects;
    frame->stack_pointer = stack_pointer;
    stack->spare.count = 0;
    for (const struct table_object *object = objects; object < objects + site->object_count;
         object++) {
        uint64_t base = object->base == TABLE_CFA       ? frame->cfa
                        : object->base == STACK_POINTER ? stack_pointer
                                                        : frame_pointer,
                 start = base + (uint64_t)(int64_t)object->offset;
        if (start >= frame->start && range_holds(tracker->stack_area, start + object->size))
            vector_push(&stack->spare, (struct stack_object){ start, start + object->size,
                                                              type_mark(tracker, object->type),
                                                              object->end_is_clear });
    }
    // A temporary may take the place of a variable that has gone out of scope.
    for (size_t i = frame->first_object;
         site->flags & TABLE_HAS_UNNAMED && i < stack->objects.count; i++) {
        const struct stack_object *old = &stack->objects.items[i];
        if (!is_among(stack->spare.items, stack->spare.count, old))
            log_clear_regions(tracker->log, thread, old->start, old->end + old->has_end);
    }
    vector_each(object, &stack->spare)
        add_object(tracker, thread, object);
}

static ALWAYS_INLINE struct stack_frame_note *
push(struct stack_notes *stack, const struct function_plan *function, uint64_t cfa)
{
    vector_push(&stack->frames, (struct stack_frame_note){ cfa - ENTRY_CFA_OFFSET, cfa, function,
                                                           .first_object = stack->objects.count });
    return vector_last(&stack->frames);
}

static void end_range(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t end,
                      const struct site *site)
{
    if (site)
        log_set_region(
            tracker->log, thread,
            &(struct region_answer){ start, start, end, line_mark(site), .kind = REGION_RETURNED },
            false);
    else
        log_clear_regions(tracker->log, thread, start, end);
}

// `site` is where it has returned, or NULL. Arguments on the stack lie above the frame.
static inline void pop(struct tracker *tracker, uint32_t thread, const struct site *site)
{
    struct stack_notes *stack = &tracker->stack;
    const struct stack_frame_note *frame = &stack->frames.items[--stack->frames.count];
    if (frame->has_unnamed)
        end_range(tracker, thread, frame->start, frame->cfa, site);
    for (; stack->objects.count > frame->first_object; stack->objects.count--) {
        const struct stack_object *object = vector_last(&stack->objects);
        if (!frame->has_unnamed || object->start < frame->start || object->start >= frame->cfa)
            end_range(tracker, thread, object->start, object->end + object->has_end,
                      object->start < frame->cfa ? site : NULL);
    }
}

bool stack_adopt(struct tracker *tracker, uint32_t thread)
{
    const struct inspector *inspector = &tracker->options.inspector;
    const struct thread_notes *notes = inspector->notes(inspector->context);
    const struct plan *plan = tracker->options.plan;
    struct stack_notes *stack = &tracker->stack;
    if (!range_holds(tracker->stack_area, notes->floor))
        return false;
    stack->frames.count = stack->objects.count = 0;
    stack->known_from = stack->floor = notes->floor;
    stack->cfa = 0;
    log_clear_regions(tracker->log, thread, tracker->stack_area.start, tracker->stack_area.end);
    for (size_t i = 0; i < MIN(notes->frame_count, NOTED_FRAMES); i++) {
        const struct noted_frame *noted = &notes->frames[i];
        const struct table_site *site = checked_table(tracker, noted->site, sizeof(*site));
        if (noted->start < notes->floor || noted->start >= noted->end ||
            noted->end > tracker->stack_area.end)
            continue;
        if (!noted->site && stack->frames.count)
            add_object(tracker, thread,
                       &(struct stack_object){ noted->start, noted->end,
                                               type_mark(tracker, noted->detail), false });
        if (!site || site->number >= plan->sites.count ||
            plan->sites.items[site->number]->table != noted->site)
            continue;
        push(stack, plan->sites.items[site->number]->function, stack->cfa = noted->end)->start =
            noted->start;
        set_objects(tracker, thread, site,
                    noted->start + (site->flags & TABLE_IS_LEAF ? RED_ZONE_SIZE : 0),
                    noted->frame_pointer);
    }
    return true;
}

// Frames that are not recorded lie between, and may have variables where others have returned.
static struct stack_frame_note *begin_frame(struct tracker *tracker, uint32_t thread,
                                            const struct snapshot *snapshot)
{
    struct stack_notes *stack = &tracker->stack;
    uint64_t above =
        stack->frames.count ? vector_last(&stack->frames)->start : tracker->stack_area.end;
    if (!snapshot->site->function->begins_by_hook)
        stack_forget_below(tracker, thread, snapshot->cfa);
    if (snapshot->cfa < above)
        log_clear_regions(tracker->log, thread, snapshot->cfa, above);
    return push(stack, snapshot->site->function, snapshot->cfa);
}

// NULL if the frame has been forgotten, and yet goes on.
static inline struct stack_frame_note *find_frame(struct tracker *tracker, uint32_t thread,
                                                  const struct snapshot *snapshot)
{
    struct stack_notes *stack = &tracker->stack;
    const struct site *site = snapshot->site;
    bool enters = site->flags & SITE_ENTERS;
    for (; stack->frames.count && vector_last(&stack->frames)->cfa <= snapshot->cfa;
         pop(tracker, thread, NULL)) {
        struct stack_frame_note *top = vector_last(&stack->frames);
        if (top->cfa == snapshot->cfa && top->function == site->function &&
            (!enters || site->flags & SITE_MAY_LOOP))
            return top;
    }
    if (enters)
        return begin_frame(tracker, thread, snapshot);
    return snapshot->cfa < stack->cfa ? NULL : push(stack, site->function, snapshot->cfa);
}

// Debug information may still place a variable in what an epilogue has given up.
static void resize(struct tracker *tracker, uint32_t thread, struct stack_frame_note *frame,
                   const struct table_site *site, uint64_t start)
{
    if (start > frame->start && frame->function->body->is_optimised)
        return;
    if (site->flags & TABLE_HAS_UNNAMED) {
        log_clear_regions(tracker->log, thread, MIN(start, frame->start), MAX(start, frame->start));
        frame->has_unnamed = !frame->function->body->is_optimised;
    }
    frame->start = start;
}

bool stack_visit(struct tracker *tracker, uint32_t thread, const struct snapshot *snapshot)
{
    struct stack_notes *stack = &tracker->stack;
    const struct table_site *site =
        table_get(&tracker->options.plan->tables, snapshot->site->table);
    uint64_t cfa = snapshot->cfa, stack_pointer = snapshot->stack_pointer;
    struct stack_frame_note *frame = range_holds(tracker->stack_area, stack_pointer) &&
                                             stack_pointer < cfa && cfa <= tracker->stack_area.end
                                         ? find_frame(tracker, thread, snapshot)
                                         : NULL;
    if (!frame)
        return false;
    stack->cfa = cfa;
    if (site->flags & TABLE_RETURNS) {
        pop(tracker, thread, snapshot->site);
        stack_forget_below(tracker, thread, stack->floor = cfa);
        return true;
    }
    uint64_t start = stack_pointer - (site->flags & TABLE_IS_LEAF ? RED_ZONE_SIZE : 0);
    if (start != frame->start)
        resize(tracker, thread, frame, site, start);
    stack_forget_below(tracker, thread, stack->floor = frame->start);
    if (site->objects != frame->objects || (site->objects && stack_pointer != frame->stack_pointer))
        set_objects(tracker, thread, site, stack_pointer,
                    site->cfa_base == FRAME_POINTER && !site->cfa_program
                        ? cfa - (uint64_t)site->cfa_offset
                        : 0);
    frame->stack_pointer = stack_pointer;
    return true;
}

void stack_add_array(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t size,
                     const struct shape *element)
{
    const struct stack_notes *stack = &tracker->stack;
    if (stack->frames.count && start >= stack->floor && start < stack->cfa &&
        size < stack->cfa - start)
        add_object(tracker, thread,
                   &(struct stack_object){ start, start + size, element->plain->index + 1, false });
}

const struct stack_object *stack_object_at(const struct tracker *tracker, uint64_t address)
{
    const struct stack_notes *stack = &tracker->stack;
    for (size_t i = stack->objects.count; i-- > 0 && stack->objects.count - i <= SEARCHED_OBJECTS;)
        if (address >= stack->objects.items[i].start && address < stack->objects.items[i].end)
            return &stack->objects.items[i];
    return NULL;
}

bool stack_is_in_frame(const struct tracker *tracker, uint64_t start, uint64_t end)
{
    const struct stack_notes *stack = &tracker->stack;
    for (size_t i = stack->frames.count; i-- > 0 && stack->frames.count - i <= SEARCHED_OBJECTS;)
        if (start < stack->frames.items[i].cfa)
            return start >= stack->frames.items[i].start &&
                   end <= stack->frames.items[i].cfa - FRAME_POINTER_CFA_OFFSET;
    return false;
}
