#include "query/objects/cell_reader.h"

#include "base/alloc.h"
#include "model/extent.h"
#include "query/objects/targets.h"
#include "values/decode/scalars.h"

// A container is read whole at each change, so long ones are cut once that has cost too much.
enum { FEW_ELEMENTS = 2, MANY_ELEMENTS = 1024, MOST_WIDE_PARTS = 1 << 22 };
// Each pointer of a union makes an object of its own type, so a long run stops following them.
enum { MOST_FOLLOWED_UNIONS = 5000 };

void cell_reader_init(struct cell_reader *self, struct live_objects *objects, struct run *run)
{
    const struct walks *shown = &run_variables(run)->other;
    struct walks walks = { shown->replay, shown->catalog, .limits = shown->limits };
    walks.limits.depth = 1;
    *self = (struct cell_reader){ objects, walks, walks, walks, .flat = walks };
    self->flat.limits.depth = 0;
    self->narrow.limits.elements = FEW_ELEMENTS;
    self->wide.limits.elements = MAX(walks.limits.elements, MANY_ELEMENTS);
}

// Whether it is only last seen is reported for each step, and not with the value.
static const struct value *unmarked(const struct value *value)
{
    return value_unfolded(value_last_seen(value) ? value_last_seen(value) : value);
}

static struct debug_type *origin_of(struct cell_reader *self, const struct type *type)
{
    return layouts_origin(&self->objects->layouts, self->latest, type);
}

// Whether only the walk's limits have kept it from following the pointer.
static bool may_follow(struct cell_reader *self, const struct value *value,
                       struct pointer_target target)
{
    struct run *run = self->objects->run;
    const struct region_fact *region = run_region(run, target.address);
    return value->cut != CUT_UNREADABLE && style_of(target.pointer) == VIEW_PLAIN &&
           !(region && (region_is_gone(region->kind) || target.address == region->end)) &&
           ranges_extent(&run_state(run)->memory.mappings, target.address) >= target.type->size;
}

static bool find_target(struct cell_reader *self, const struct value *pointer,
                        struct pointer_target *ret)
{
    struct debug_type *type = origin_of(self, pointer->type);
    *ret = (struct pointer_target){ .address = pointer->address, .is_in_union = self->is_in_union };
    if (type && style_of(type_unwrapped(type)) == VIEW_POSITION) { // an iterator
        ret->pointer = type_unwrapped(type);
        ret->type = ret->pointer->element;
        return pointer->kind == VALUE_REFERENCE && !value_target_absence(pointer);
    }
    if (!type || pointer->type->kind != TYPE_POINTER || type_unwrapped(type)->kind != DEBUG_POINTER)
        return false;
    ret->pointer = type = type_unwrapped(type);
    ret->type = stored_type_target(type);
    if (pointer->kind == VALUE_ADDRESS)
        return ret->type->kind != DEBUG_OPAQUE && may_follow(self, pointer, *ret);
    const struct value *target = unmarked(pointer->items);
    if (value_target_absence(pointer) || value_absence(target) == ABSENCE_UNRECORDED)
        return false;
    if (target->kind == VALUE_SEQUENCE && target->type->is_run) {
        ret->length = target->count + target->omitted;
    } else if (target->kind == VALUE_STRUCT &&
               (ret->type->is_polymorphic || style_of(type) == VIEW_DYN)) {
        ret->type = origin_of(self, target->type);
        ret->address = target->block ? target->block : ret->address;
    }
    return ret->type;
}

static bool is_slice(const struct type *type)
{
    const char *span = strstr(type->name, "span<");
    return type->kind == TYPE_SLICE || (span && span + 4 == strchr(type->name, '<'));
}

static struct value linked(struct cell_reader *self, const struct type *type, uint64_t address,
                           struct object_link link)
{
    struct value item = value_of_link(link);
    return (struct value){ VALUE_REFERENCE, .count = 1, .type = type,
                           .items = arena_copy(&self->parts, &item, sizeof(item)),
                           .address = address };
}

// The elements of a slice or a span belong to another object, so it becomes a pointer to them.
static bool link_slice(struct cell_reader *self, struct value *slice)
{
    if (slice->kind != VALUE_SEQUENCE || !slice->count || !slice->block || !slice->type ||
        slice->items->kind == VALUE_ERROR || !is_slice(slice->type))
        return false;
    struct debug_type *type = origin_of(self, slice->type);
    if (!type || !type_unwrapped(type)->element)
        return false;
    struct pointer_target target = { type, type_unwrapped(type)->element, slice->block,
                                     slice->count + slice->omitted, self->is_in_union };
    struct object_link link;
    range_index_add(&self->objects->regions, target.address, target.address + 1, self->cell,
                    &self->cell->regions);
    if (!targets_link(self->objects, target, &link) || link.length != target.length)
        return false;
    *slice = linked(self, slice->type, target.address, link);
    return true;
}

static void link_pointer(struct cell_reader *self, struct value *pointer)
{
    struct pointer_target target;
    struct object_link link;
    struct live_objects *objects = self->objects;
    range_index_add(&objects->regions, pointer->address, pointer->address + 1, self->cell,
                    &self->cell->regions);
    if (find_target(self, pointer, &target) && targets_link(objects, target, &link)) {
        *pointer = linked(self, pointer->type, pointer->address, link);
    } else if (pointer->kind == VALUE_REFERENCE && !value_target_absence(pointer) &&
               pointer->type->kind != TYPE_STRING) {
        *pointer = (struct value){ VALUE_ADDRESS, CUT_DEPTH, .type = pointer->type,
                                   .address = pointer->address };
    } else if (value_target_absence(pointer) == ABSENCE_FREED) {
        const struct region_fact *block = run_region(objects->run, pointer->address);
        pointer->block = block ? block->start : 0;
    }
}

static bool is_union(struct cell_reader *self, const struct value *value)
{
    const struct debug_type *type =
        value->kind == VALUE_STRUCT ? origin_of(self, value->type) : NULL;
    return type && type->kind == DEBUG_UNION;
}

// Copies the value with a link in place of each target.
static void flatten(struct cell_reader *self, const struct value *value, struct value *out)
{
    *out = *unmarked(value);
    out->place = value->place;
    self->part_count++;
    if (value_has_address(out) && out->address && self->latest != &self->flat) {
        link_pointer(self, out);
    } else if (value_has_items(out) && !link_slice(self, out)) {
        struct value *items = arena_alloc(&self->parts, out->count * sizeof(*items));
        bool was_in_union = self->is_in_union;
        self->is_in_union |= is_union(self, out);
        for (uint32_t i = 0; i < out->count; i++)
            flatten(self, &out->items[i], &items[i]);
        self->is_in_union = was_in_union;
        out->items = items;
    }
}

// Notes which bytes and blocks the cell depends on. Returns whether unseen code may change any.
static bool note_reads(struct cell_reader *self, const struct stored_variable *variable)
{
    struct live_objects *objects = self->objects;
    struct live_cell *cell = self->cell;
    const uint8_t *record = (const uint8_t *)self->latest->record.bytes;
    self->observation.shapes = &self->latest->shapes;
    observation_begin(&self->observation, 1);
    observation_add(&self->observation, walks_spec(self->latest, variable), PLACE_PRESENT, record,
                    record + self->latest->record.size);
    vector_each(read, &self->observation.reads)
        range_index_add(&objects->bytes, read->address, read->address + read->size, cell,
                        &cell->bytes);
    vector_each(answer, &self->observation.regions)
        range_index_add(&objects->regions, answer->address, answer->address + 1, cell,
                        &cell->regions);
    return self->latest->has_open_bytes;
}

struct cell_search {
    const struct live_cell *cell;
    bool is_found;
};

static void match_cell(void *context, void *owner, uint64_t start, uint64_t end)
{
    struct cell_search *search = context;
    search->is_found |= owner == search->cell && start < end;
}

// What the latest visit has changed of a text or a container that had no cell yet. It is empty if
// several lines had a part in that.
static struct readable_range first_written(struct cell_reader *self, const struct live_cell *cell)
{
    const struct memory_change *last = NULL;
    vector_each(change, &run_state(self->objects->run)->changes) {
        uint64_t end = change->address + change->size;
        struct cell_search search = {
            cell, change->address < cell->address + cell->layout->base.size && cell->address < end
        };
        range_index_visit(&self->objects->bytes, change->address, end, match_cell, &search);
        if (search.is_found && last && last->origin.line != change->origin.line)
            return (struct readable_range){ 0 };
        last = search.is_found ? change : last;
    }
    return last ? (struct readable_range){ last->address, last->address + last->size }
                : (struct readable_range){ 0 };
}

static struct cell_writer writer_of(struct cell_reader *self, const struct due_cell *due)
{
    const struct live_cell *cell = due->cell;
    struct readable_range range = due->written;
    if (due->has_several_writers || (!cell->is_read && cell->object->since == UINT64_MAX))
        return (struct cell_writer){ 0 };
    if (!cell->is_read && cell->layout->kind < CELL_OTHER)
        range = (struct readable_range){ cell->address, cell->address + cell->layout->base.size };
    else if (!cell->is_read)
        range = first_written(self, cell);
    if (!range.end)
        return (struct cell_writer){ 0 };
    struct write_origin origin = variables_last_change(run_variables(self->objects->run),
                                                       range.start, range.end - range.start)
                                     .origin;
    if (!origin.line || (!cell->is_read && origin.step < cell->object->since))
        return (struct cell_writer){ 0 };
    return (struct cell_writer){ origin.call->function, origin.line->file, origin.line->line,
                                 origin.step };
}

static struct walks *walks_for(struct cell_reader *self, const struct cell_layout *layout)
{
    if (layout->kind < CELL_OTHER)
        return &self->narrow;
    if (layout->type && layout->type->kind == DEBUG_UNION &&
        ++self->union_count > MOST_FOLLOWED_UNIONS)
        return &self->flat;
    return self->part_count < MOST_WIDE_PARTS ? &self->wide : &self->usual;
}

// Also sets whether the change is open.
static void read_value(struct cell_reader *self, struct cell_change *change, struct value *out)
{
    const struct live_cell *cell = self->cell;
    const struct live_object *object = cell->object;
    enum cell_kind kind = cell->layout->kind;
    bool is_behind = kind == CELL_TAILED && cell->layout == object->layout && object->pointer &&
                     style_of(object->pointer) == VIEW_PLAIN &&
                     stored_type_target(object->pointer)->plain == cell->layout->type->plain;
    const struct stored_variable loose = { .spec = { .index = LOOSE_VARIABLE, .name = "" },
                                           .type = is_behind ? object->pointer : cell->layout->type,
                                           .is_readable = true };
    struct variable_place place = { .address = cell->address };
    if (is_behind)
        place = (struct variable_place){ .size = sizeof(cell->address),
                                         .bytes = (const uint8_t *)&cell->address };
    const struct stored_variable *variable = object->is_whole_variable ? object->variable : &loose;
    self->latest = walks_for(self, cell->layout);
    struct variables *variables = run_variables(self->objects->run);
    const struct value *value = variables_read_by_walks(
        variables, self->latest, variable, object->is_whole_variable ? &object->place : &place);
    change->is_open = kind >= CELL_OTHER
                          ? note_reads(self, variable)
                          : special_is_open(&variables->replay->memory.special, cell->address,
                                            cell->address + cell->layout->base.size);
    flatten(self, is_behind && value->kind == VALUE_REFERENCE ? value->items : value, out);
    self->part_count -= kind < CELL_OTHER;
}

void cell_reader_read(struct cell_reader *self, const struct due_cell *due)
{
    struct live_cell *cell = self->cell = due->cell;
    struct value value = { .type = cell->layout->base.type };
    struct cell_change change = { cell->object->number, (uint32_t)(cell - cell->object->cells),
                                  &value, .digest = &cell->digest };
    range_index_remove(&self->objects->bytes, &cell->bytes);
    range_index_remove(&self->objects->regions, &cell->regions);
    arena_reset(&self->parts);
    if (cell->is_unset)
        value_set_absent(&value, ABSENCE_UNSET, UNSET_TEXT);
    else
        read_value(self, &change, &value);
    if (value.kind != VALUE_ERROR)
        change.writer = writer_of(self, due);
    change.overwritten_thread = due->overwritten_thread;
    change.is_race = due->is_race && !(value.type && strcasestr(value.type->name, "atomic"));
    if (cell->digest || !value_is_unset(&value) || !cell->layout->base.type)
        self->objects->listener->ops->change(self->objects->listener, &change);
    cell->is_read = true;
}

void cell_reader_free(struct cell_reader *self)
{
    walks_free(&self->narrow);
    walks_free(&self->usual);
    walks_free(&self->wide);
    walks_free(&self->flat);
    arena_free(&self->parts);
    observation_free(&self->observation);
}
