#include "query/objects/live_objects.h"

#include "base/alloc.h"

// A larger cell is read only in part, and depends on just those bytes.
enum { MOST_OWN_BYTES = 64 };

struct touch {
    struct live_objects *self;
    const struct memory_change *change; // NULL if the bytes are only in doubt
    bool is_race;
};

static struct due_cell *make_due(struct live_objects *self, struct live_cell *cell)
{
    if (!cell->due) {
        vector_push(&self->due, (struct due_cell){ .cell = cell });
        cell->due = (uint32_t)self->due.count;
    }
    return &self->due.items[cell->due - 1];
}

void live_objects_escape(struct live_objects *self, struct live_object *object)
{
    if (object->is_private)
        self->listener->ops->escape(self->listener, object->number);
    object->is_private = false;
}

static void note_writer(const struct touch *touch, struct due_cell *due)
{
    struct live_cell *cell = due->cell;
    const struct write_origin *origin = &touch->change->origin;
    if (cell->layout->kind >= CELL_OTHER)
        return;
    if (!origin->line && cell->is_read && !cell->object->is_out_of_scope)
        live_objects_escape(touch->self, cell->object);
    if (!origin->line)
        return;
    if (cell->thread && cell->thread != origin->thread) {
        due->overwritten_thread = cell->thread;
        due->is_race = touch->is_race;
    }
    cell->thread = origin->thread;
}

static void touch_cell(void *context, void *owner, uint64_t start, uint64_t end)
{
    const struct touch *touch = context;
    struct live_cell *cell = owner;
    struct due_cell *due = make_due(touch->self, cell);
    if (!touch->change)
        return;
    const struct write_origin *origin = &touch->change->origin;
    // A later write hides an earlier one only if the cell has no parts.
    if (due->written.end && cell->layout->kind >= CELL_OTHER && due->line != origin->line)
        due->has_several_writers = true;
    if (due->line && origin->line && due->thread != origin->thread)
        due->has_several_writers = true;
    note_writer(touch, due);
    due->written = (struct readable_range){ start, end };
    due->line = origin->line;
    due->thread = origin->thread;
    cell->is_unset = cell->object->is_forced_unset = false;
}

// The offsets count from the start of the part, whose first cell is given.
static void touch_part(struct touch *touch, const struct cell_layout *layout,
                       struct live_cell *cell, uint64_t from, uint64_t to)
{
    const struct cell_layout *element = layout_element(layout);
    if (layout->kind != CELL_NONE) {
        touch_cell(touch, cell, cell->address + from, cell->address + to);
    } else if (element) {
        uint64_t size = element->base.size;
        for (uint64_t i = from / size; i < layout->base.kept && i * size < to; i++)
            touch_part(touch, element, cell + i * element->base.cell_count,
                       from - MIN(from, i * size), MIN(to - i * size, size));
    }
    for (uint32_t i = 0; i < layout_member_count(layout); i++) {
        const struct cell_layout *member = layout_member(layout, i);
        uint64_t offset = layout->base.type->fields[i].offset;
        if (offset < to && from < offset + member->base.size)
            touch_part(touch, member, cell, from - MIN(from, offset),
                       MIN(to - offset, member->base.size));
        cell += member->base.cell_count;
    }
}

static void touch_object(void *context, void *owner, uint64_t start, uint64_t end)
{
    struct live_object *object = owner;
    touch_part(context, object->layout, object->cells, start - object->address,
               end - object->address);
}

static void touch_bytes(struct live_objects *self, const struct memory_change *change,
                        uint64_t start, uint64_t end)
{
    struct touch touch = {
        self, change, change && race_detector_take(&self->races, run_state(self->run), change)
    };
    range_index_visit(&self->objects, start, end, touch_object, &touch);
    range_index_visit(&self->bytes, start, end, touch_cell, &touch);
}

static void on_change(struct memory_listener *listener, const struct memory_change *change)
{
    touch_bytes((struct live_objects *)listener, change, change->address,
                change->address + change->size);
}

static void on_doubt(struct memory_listener *listener, uint64_t start, uint64_t end)
{
    touch_bytes((struct live_objects *)listener, NULL, start, end);
}

struct region_touch {
    struct live_objects *self;
    bool is_gone;
};

static void doubt_object(void *context, void *owner, uint64_t start, uint64_t end)
{
    struct region_touch *touch = context;
    struct live_object *object = owner;
    if (object->variable || start >= end)
        return;
    // Its block may be handed out again before the next step.
    if (touch->is_gone && start <= object->address)
        object->block = (struct readable_range){ 0, 1 };
    if (!object->is_in_doubt)
        vector_push(&touch->self->doubted, object);
    object->is_in_doubt = true;
}

static void touch_pointers(struct live_objects *self, uint64_t start, uint64_t end)
{
    range_index_visit(&self->regions, start, end, touch_cell, &(struct touch){ .self = self });
}

static void on_region(struct memory_listener *listener, const struct interval *interval)
{
    struct live_objects *self = (struct live_objects *)listener;
    const struct region_fact *fact = &interval->region;
    bool is_gone = region_is_gone(fact->kind);
    range_index_visit(&self->objects, interval->from,
                      is_gone ? MIN(interval->to, fact->end) : interval->to, doubt_object,
                      &(struct region_touch){ self, is_gone });
    touch_pointers(self, interval->from, interval->to);
}

void live_objects_init(struct live_objects *self, struct run *run, struct walks *walks,
                       struct object_listener *listener)
{
    *self = (struct live_objects){
        { on_change, on_doubt, on_region }, run, listener, .layouts.walks = walks
    };
    run_listen(run, &self->memory_listener);
}

static struct live_cell *place_cells(const struct cell_layout *layout, uint64_t address,
                                     struct live_cell *cell)
{
    if (layout->kind != CELL_NONE)
        *cell++ = (struct live_cell){ .layout = layout, .address = address };
    for (uint32_t i = 0; i < layout->base.kept; i++)
        cell = place_cells(layout_element(layout), address + i * layout->base.element->size, cell);
    for (uint32_t i = 0; i < layout_member_count(layout); i++)
        cell = place_cells(layout_member(layout, i), address + layout->base.type->fields[i].offset,
                           cell);
    return cell;
}

static void index_object(struct live_objects *self, struct live_object *object)
{
    struct readable_range range = { object->address, object->address };
    for (uint32_t i = 0; i < object->layout->base.cell_count; i++) {
        const struct live_cell *cell = &object->cells[i];
        if (cell->address < range.start || cell->address > range.end + MOST_OWN_BYTES) {
            range_index_add(&self->objects, range.start, range.end, object, &object->own);
            range.start = range.end = cell->address;
        }
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): each counted cell has been placed.
        range.end = MAX(range.end, cell->address + MIN(cell->layout->base.size, MOST_OWN_BYTES));
    }
    range_index_add(&self->objects, range.start, range.end, object, &object->own);
}

struct live_object *live_objects_begin(struct live_objects *self, const struct cell_layout *layout,
                                       uint64_t address, bool is_private)
{
    uint32_t count = layout->base.cell_count;
    struct live_object *object =
        alloc_resize(NULL, sizeof(*object) + count * sizeof(*object->cells));
    *object =
        (struct live_object){ self->count++, layout, .address = address, .is_private = is_private };
    const struct live_cell *end = place_cells(layout, address, object->cells);
    for (struct live_cell *cell = object->cells; cell < end; cell++)
        cell->object = object;
    self->live_cells += count;
    index_object(self, object);
    self->listener->ops->begin(self->listener, &layout->base, address, is_private);
    live_objects_renew(self, object);
    return object;
}

void live_objects_renew(struct live_objects *self, struct live_object *object)
{
    object->has_missed_changes = false;
    for (uint32_t i = 0; i < object->layout->base.cell_count; i++)
        make_due(self, &object->cells[i]);
}

void live_objects_end(struct live_objects *self, struct live_object *object)
{
    if (object->has_ended)
        return;
    object->has_ended = true;
    range_index_remove(&self->objects, &object->own);
    if (object->is_pointed_to)
        touch_pointers(self, object->address, object->address + object->layout->base.size);
    vector_push(&self->ended, object);
}

static void collect(void *context, void *owner, uint64_t start, uint64_t end)
{
    object_list *found = context;
    if (start < end && (!found->count || *vector_last(found) != owner))
        vector_push(found, owner);
}

static int compare_objects(const void *a, const void *b)
{
    return COMPARE((*(struct live_object *const *)a)->number,
                   (*(struct live_object *const *)b)->number);
}

const object_list *live_objects_in(struct live_objects *self, uint64_t start, uint64_t end)
{
    object_list *found = &self->found;
    found->count = 0;
    range_index_visit(&self->objects, start, end, collect, found);
    if (found->count < 2)
        return found;
    vector_sort(found, compare_objects);
    size_t count = 1;
    vector_each(object, found)
        if (*object != found->items[count - 1])
            found->items[count++] = *object;
    found->count = count;
    return found;
}

static bool is_still_there(struct live_objects *self, const struct live_object *object)
{
    const struct region_fact *region = run_region(self->run, object->address);
    if (object->block.end)
        return region && region->kind == REGION_HEAP && region->start == object->block.start &&
               region->end == object->block.end;
    return !region || !region_is_gone(region->kind) || object->address == region->end;
}

static void free_ended(struct live_objects *self)
{
    vector_each(each, &self->ended) {
        struct live_object *object = *each;
        for (uint32_t i = 0; i < object->layout->base.cell_count; i++) {
            range_index_remove(&self->bytes, &object->cells[i].bytes);
            range_index_remove(&self->regions, &object->cells[i].regions);
        }
        self->live_cells -= object->layout->base.cell_count;
        free((void *)object->place.bytes);
        free(object);
    }
    self->ended.count = 0;
}

static void end_vanished(struct live_objects *self)
{
    vector_each(object, &self->doubted) {
        (*object)->is_in_doubt = false;
        if (!is_still_there(self, *object))
            live_objects_end(self, *object);
    }
    self->doubted.count = 0;
}

bool live_objects_next_due(struct live_objects *self, struct due_cell *ret)
{
    if (!self->next_due)
        end_vanished(self);
    while (self->next_due < self->due.count) {
        *ret = self->due.items[self->next_due++];
        struct live_object *object = ret->cell->object;
        ret->cell->due = 0;
        if (object->is_out_of_scope && !object->is_pointed_to)
            object->has_missed_changes = true;
        else if (!object->has_ended)
            return true;
    }
    self->due.count = self->next_due = 0;
    free_ended(self);
    return false;
}

void live_objects_free(struct live_objects *self)
{
    run_listen(self->run, NULL);
    const object_list *left = live_objects_in(self, 0, UINT64_MAX);
    vector_each(object, left) {
        (*object)->is_pointed_to = false;
        live_objects_end(self, *object);
    }
    free_ended(self);
    layouts_free(&self->layouts);
    range_index_free(&self->objects);
    range_index_free(&self->bytes);
    range_index_free(&self->regions);
    vector_free(&self->due);
    vector_free(&self->doubted);
    vector_free(&self->ended);
    vector_free(&self->found);
}
