#include "query/objects/call_objects.h"

#include "base/alloc.h"
#include "query/writes.h"

static bool has_no_value(const struct variable_place *place)
{
    return place->state == PLACE_UNSET || place->state == PLACE_GARBAGE;
}

// The length of a VLA of one dimension that is no text; else 0.
static uint64_t run_length(const struct stored_variable *variable,
                           const struct variable_place *place)
{
    const struct debug_type *type = variable->type;
    uint64_t length = 0;
    if (variable->spec.dimension_count == 1 && type->kind == DEBUG_ARRAY && type->element->size &&
        type->element->kind != DEBUG_CHAR && place->size >= sizeof(length))
        memcpy(&length, place->bytes, sizeof(length));
    return length && length < (UINT64_MAX - place->address) / type->element->size ? length : 0;
}

// Whether its value is just what lies at its address.
static bool lies_in_memory(const struct stored_variable *variable,
                           const struct variable_place *place)
{
    const struct variable_spec *spec = &variable->spec;
    return place->address && (place->state == PLACE_PRESENT || has_no_value(place)) &&
           variable->is_readable && !spec->indirections && !spec->gaps &&
           (spec->dimension_count ? run_length(variable, place)
                                  : variable->type->size && variable->type->size < ~place->address);
}

static bool is_for(const struct live_object *object, const struct stored_variable *variable,
                   const struct variable_place *place)
{
    if (!object || object->has_ended || object->address != place->address ||
        object->variable->slot != variable->slot ||
        object->is_whole_variable == lies_in_memory(variable, place))
        return false;
    return object->is_whole_variable || !variable->spec.dimension_count ||
           object->layout->base.length == run_length(variable, place);
}

// Whether the log has each write of recorded code, with its bytes.
static bool logs_writes(struct run *run)
{
    return run_state(run)->memory.way.sees_writes && !run_variables(run)->is_near;
}

static struct live_object *begin_variable(struct live_objects *objects,
                                          const struct stored_variable *variable,
                                          const struct variable_place *place, bool is_local)
{
    bool is_whole = !lies_in_memory(variable, place);
    uint64_t length = is_whole ? 0 : run_length(variable, place);
    const struct cell_layout *layout =
        is_whole ? layouts_for_one_cell(&objects->layouts)
                 : layouts_for_object(&objects->layouts,
                                      length ? variable->type->element : variable->type, length);
    const object_list *earlier =
        live_objects_in(objects, place->address, place->address + layout->base.size);
    vector_each(object, earlier)
        if (!(*object)->variable && !(*object)->block.end)
            live_objects_end(objects, *object);
    struct live_object *object = live_objects_begin(
        objects, layout, place->address, is_local && !is_whole && logs_writes(objects->run));
    object->variable = variable;
    object->is_whole_variable = is_whole;
    object->place.state = place->state;
    return object;
}

static void keep_place(struct live_objects *objects, struct live_object *object,
                       const struct stored_variable *variable, const struct variable_place *place)
{
    struct variable_place *kept = &object->place;
    if (object->variable == variable && kept->address == place->address &&
        kept->state == place->state && kept->size == place->size &&
        (!place->size || memcmp(kept->bytes, place->bytes, place->size) == 0))
        return;
    uint8_t *bytes = alloc_resize((void *)kept->bytes, place->size + 1);
    if (place->size)
        memcpy(bytes, place->bytes, place->size);
    *kept = (struct variable_place){ place->address, place->state, place->size, bytes };
    object->variable = variable;
    live_objects_renew(objects, object);
}

static void keep_state(struct live_objects *objects, struct live_object *object,
                       const struct variable_place *place)
{
    bool is_unset = has_no_value(place);
    if (is_unset ? object->is_forced_unset : !has_no_value(&object->place))
        return;
    object->place.state = place->state;
    object->is_forced_unset = is_unset;
    for (uint32_t i = 0; i < object->layout->base.cell_count; i++)
        object->cells[i].is_unset = is_unset;
    live_objects_renew(objects, object);
}

static struct live_object *find_local(const struct call_objects *frame,
                                      const struct stored_variable *variable,
                                      const struct variable_place *place)
{
    vector_each(object, &frame->locals)
        if (is_for(*object, variable, place))
            return *object;
    return NULL;
}

static bool lies_outside_frames(const struct variable_place *place, const struct replay *visit)
{
    return variable_is_static(&(struct variable){ .address = place->address }, visit);
}

static struct live_object *find_variable(struct call_objects *frame,
                                         const struct static_objects *statics,
                                         const struct replay *visit, uint32_t index)
{
    const struct stored_variable *variable = visit->site->variables[index];
    struct variable_place place = replay_place(visit, variable);
    struct live_object *object = index < frame->listed.count ? frame->listed.items[index] : NULL;
    if (is_for(object, variable, &place))
        return object;
    if (!lies_outside_frames(&place, visit))
        return find_local(frame, variable, &place);
    object = map_get(&statics->by_address, place.address);
    return is_for(object, variable, &place) ? object : NULL;
}

// A new variable may take the place of one that is out of scope.
static void drop_overlaid(struct call_objects *frame, struct live_objects *objects,
                          const struct live_object *fresh)
{
    for (size_t i = frame->locals.count; i-- > 0;) {
        struct live_object *old = frame->locals.items[i];
        if (old->is_out_of_scope && old->address < fresh->address + fresh->layout->base.size &&
            fresh->address < old->address + old->layout->base.size) {
            live_objects_end(objects, old);
            vector_swap_remove(&frame->locals, &frame->locals.items[i]);
        }
    }
}

void call_objects_list(struct call_objects *frame, struct static_objects *statics,
                       struct live_objects *objects, const struct replay *visit, uint64_t called_at)
{
    uint32_t count = visit->site->variable_count;
    vector_each(object, &frame->locals)
        (*object)->is_out_of_scope = true;
    for (uint32_t i = 0; i < count; i++) {
        struct live_object *object = find_variable(frame, statics, visit, i);
        *vector_at(&frame->listed, i) = object;
        if (object)
            object->is_out_of_scope = false;
    }
    frame->listed.count = count;
    frame->step = visit->event.number + 1;
    for (uint32_t i = 0; i < count; i++) {
        const struct stored_variable *variable = visit->site->variables[i];
        struct variable_place place = replay_place(visit, variable);
        struct live_object *object = frame->listed.items[i];
        if (!object) {
            bool is_static = lies_outside_frames(&place, visit);
            object = frame->listed.items[i] = begin_variable(objects, variable, &place, !is_static);
            if (is_static) {
                map_put(&statics->by_address, place.address, object);
                vector_push(&statics->all, object);
            } else {
                object->since = variable->spec.is_argument ? UINT64_MAX : called_at;
                drop_overlaid(frame, objects, object);
                vector_push(&frame->locals, object);
            }
        }
        if (object->is_whole_variable)
            keep_place(objects, object, variable, &place);
        else
            keep_state(objects, object, &place);
        if (object->has_missed_changes)
            live_objects_renew(objects, object);
    }
}

void call_objects_trust_memory(struct call_objects *frame, struct live_objects *objects)
{
    struct variables *variables = run_variables(objects->run);
    vector_each(each, &frame->listed) {
        struct live_object *object = *each;
        for (uint32_t i = 0; object->is_forced_unset && i < object->layout->base.cell_count; i++) {
            struct live_cell *cell = &object->cells[i];
            struct write_origin origin =
                variables_last_change(variables, cell->address, cell->layout->base.size).origin;
            cell->is_unset = !origin.line || origin.step + 1 < frame->step;
        }
        object->is_forced_unset = false;
    }
}

bool object_is_static(const struct static_objects *statics, const struct live_object *object)
{
    return !object->since && map_get(&statics->by_address, object->address) == object;
}

void call_objects_end(struct call_objects *frame, struct live_objects *objects)
{
    vector_each(object, &frame->locals)
        live_objects_end(objects, *object);
    vector_free(&frame->locals);
    vector_free(&frame->listed);
}

void static_objects_end(struct static_objects *statics, struct live_objects *objects)
{
    vector_each(object, &statics->all)
        live_objects_end(objects, *object);
    vector_free(&statics->all);
    map_free(&statics->by_address);
}
